package script

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// Starlark counts a call of a built-in function as one step, whatever it does. This file makes the long ones count.

// sequenceReaders are Starlark's functions that go through a sequence.
func sequenceReaders() []string {
	return []string{"all", "any", "bytes", "dict", "enumerate", "list", "max", "min", "reversed", "set", "sorted", "tuple", "zip"}
}

// textWriters are Starlark's functions that go through a value and all that it holds.
func textWriters() []string { return []string{"fail", "print", "repr", "str"} }

// charged counts a step for each element that a function is given, so that the budget also ends max(range(1 << 50)).
func (r *run) charged(function *starlark.Builtin) *starlark.Builtin {
	return builtin(function.Name(), func(args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
		args = slices.Clone(args)
		for i, arg := range args {
			if !r.spend(starlark.Len(arg)) {
				return nil, r.overBudget()
			}
			if counted, ok := arg.(countedRange); ok {
				counted.isPaid = true
				args[i] = counted
			}
		}
		return function.CallInternal(&r.thread, args, named)
	})
}

func (r *run) chargedForText(function *starlark.Builtin) *starlark.Builtin {
	return builtin(function.Name(), func(args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
		if err := r.spendOnText(args, 0); err != nil {
			return nil, err
		}
		return function.CallInternal(&r.thread, args, named)
	})
}

// spendOnText counts a step for each part of a value. Starlark writes text by recursion, which a deep value would overflow.
func (r *run) spendOnText(value starlark.Value, depth int) error {
	const maxDepth = 1000
	if depth > maxDepth {
		return fmt.Errorf("a value that is nested more than %d deep cannot be made text", maxDepth)
	}
	held := parts(value)
	if !r.spend(len(held)) {
		return r.overBudget()
	}
	for _, part := range held {
		if err := r.spendOnText(part, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// plainRange is all that Starlark's range can do.
type plainRange interface {
	starlark.Sliceable
	starlark.Iterable
	starlark.Comparable
	starlark.Container
}

// A countedRange pays for its length when a method or an operator goes through it, as in list.extend(range(1 << 50)).
// No other value is so much longer than its memory.
type countedRange struct {
	plainRange
	run    *run
	isPaid bool
}

func (r *run) newRange(args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	plain, err := starlark.Universe[rangeName].(*starlark.Builtin).CallInternal(&r.thread, args, named)
	if err != nil {
		return nil, err
	}
	return countedRange{plainRange: plain.(plainRange), run: r}, nil
}

func (c countedRange) Slice(start, end, step int) starlark.Value {
	return countedRange{plainRange: c.plainRange.Slice(start, end, step).(plainRange), run: c.run}
}

func (c countedRange) CompareSameType(op syntax.Token, other starlark.Value, depth int) (bool, error) {
	return c.plainRange.CompareSameType(op, other.(countedRange).plainRange, depth)
}

func (c countedRange) Iterate() starlark.Iterator {
	return &rangeIterator{Iterator: c.plainRange.Iterate(), of: c, firstStep: c.run.thread.Steps}
}

type rangeIterator struct {
	starlark.Iterator
	of        countedRange
	firstStep uint64
}

// Next is free in a loop, which takes a step of its own before each element. Past the budget
// the range ends, and Starlark's next step ends the call.
func (it *rangeIterator) Next(next *starlark.Value) bool {
	if r := it.of.run; r.thread.Steps == it.firstStep && !it.of.isPaid && !r.spend(it.of.Len()) {
		r.check(&r.thread)
		return false
	}
	return it.Iterator.Next(next)
}
