package horn

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/machmin/machmin/internal/wide"
)

// blockSpans is the number of consecutive spans that one word of bits describes.
const blockSpans = 64

// A share is the flow from one group into the spans of one block. Nearly every
// arc is empty or full, and takes two bits; only the others store an amount.
type share struct {
	some, full  uint64 // the spans with any flow, and those whose arc is full
	group       int32
	block       int32
	nextOfGroup int32 // in order of block
	nextInBlock int32
	// amounts[offset:offset+room] is reserved for the partial arcs, in order of span.
	offset, room int32
}

// A block is the state of blockSpans spans.
type block struct {
	unsaturated uint64
	firstShare  int32
}

// A node is the state of a group in the network.
type node struct {
	missing    int64 // work that the flow does not carry
	first, end int32 // its window, in spans
	firstShare int32
}

// A flow is a flow in Horn's network. Span s is the time from cuts[s] to cuts[s+1].
type flow struct {
	groups []group
	nodes  []node
	cuts   []int64
	spare  []wide.Uint // by span: machine time that is not used
	blocks []block

	shares  []share // shares[0] is empty and ends every list
	amounts []int64
}

func (f *flow) length(span int) int64 { return f.cuts[span+1] - f.cuts[span] }

// capacity is the most that a group can run in a span: one machine a copy.
func (f *flow) capacity(group int32, span int) int64 {
	return f.groups[group].copies * f.length(span)
}

// spanMask has a bit for each span of the block from first up to end.
func spanMask(block, first, end int32) uint64 {
	from, to := max(first-block*blockSpans, 0), min(end-block*blockSpans, blockSpans)
	if from >= to {
		return 0
	}
	return ^uint64(0) >> (blockSpans - uint(to-from)) << uint(from)
}

func spanBit(span int) uint64 { return 1 << (uint(span) % blockSpans) }

// lowestSpan returns the first span of a mask that is not empty.
func lowestSpan(block int32, mask uint64) int {
	return int(block)*blockSpans + bits.TrailingZeros64(mask)
}

// amount returns the flow on the share's arc into a span.
func (f *flow) amount(sh *share, span int) int64 {
	bit := spanBit(span)
	switch {
	case sh.full&bit != 0:
		return f.capacity(sh.group, span)
	case sh.some&bit == 0:
		return 0
	}
	return f.amounts[int(sh.offset)+bits.OnesCount64(sh.some&^sh.full&(bit-1))]
}

// add changes the flow on the share's arc into a span.
func (f *flow) add(sh *share, span int, change int64) {
	amount, capacity := f.amount(sh, span)+change, f.capacity(sh.group, span)
	bit, partial := spanBit(span), sh.some&^sh.full
	rank, count := bits.OnesCount64(partial&(bit-1)), bits.OnesCount64(partial)
	was, is := partial&bit != 0, amount > 0 && amount < capacity
	if is && !was && count == int(sh.room) {
		f.makeRoom(sh)
	}
	stored := f.amounts[sh.offset : sh.offset+sh.room]
	switch {
	case is && !was:
		copy(stored[rank+1:], stored[rank:count])
	case was && !is:
		copy(stored[rank:], stored[rank+1:count])
	}
	if is {
		stored[rank] = amount
	}
	sh.some, sh.full = sh.some&^bit, sh.full&^bit
	if amount > 0 {
		sh.some |= bit
	}
	if amount == capacity {
		sh.full |= bit
	}
}

// makeRoom moves the share's amounts to a place twice as large.
func (f *flow) makeRoom(sh *share) {
	offset, room := len(f.amounts), max(2, 2*sh.room)
	f.amounts = slices.Grow(f.amounts, int(room))[:offset+int(room)]
	copy(f.amounts[offset:], f.amounts[sh.offset:sh.offset+sh.room])
	sh.offset, sh.room = int32(offset), room
}

// link is the place that names the group's share after the given one, or after none.
func (f *flow) link(group, previous int32) *int32 {
	if previous == 0 {
		return &f.nodes[group].firstShare
	}
	return &f.shares[previous].nextOfGroup
}

// seek returns the group's share in a block, or 0. It moves the cursor up to the
// group's last share before that block.
func (f *flow) seek(group, block int32, cursor *int32) int32 {
	next := *f.link(group, *cursor)
	for next != 0 && f.shares[next].block < block {
		*cursor, next = next, f.shares[next].nextOfGroup
	}
	if f.shares[next].block != block {
		return 0
	}
	return next
}

// claim is seek, but makes the share if there is none. That may move all shares.
func (f *flow) claim(group, block int32, cursor *int32) *share {
	index := f.seek(group, block, cursor)
	if index == 0 {
		index = int32(len(f.shares))
		f.shares = append(f.shares, share{
			group: group, block: block,
			nextOfGroup: *f.link(group, *cursor), nextInBlock: f.blocks[block].firstShare,
		})
		*f.link(group, *cursor), f.blocks[block].firstShare = index, index
	}
	return &f.shares[index]
}

// A piece is a group's flow into one span, or into several that it fills.
type piece struct {
	first, end int
	amount     int64
}

// pieces yields a group's flow in order of time.
func (f *flow) pieces(group int) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		for index := f.nodes[group].firstShare; index != 0; index = f.shares[index].nextOfGroup {
			sh := &f.shares[index]
			for mask := sh.some; mask != 0; {
				span := lowestSpan(sh.block, mask)
				p := piece{span, span + 1, f.amount(sh, span)}
				if full := bits.TrailingZeros64(^(sh.full >> (span % blockSpans))); full > 1 {
					p.end = span + full
					p.amount = f.groups[group].copies * (f.cuts[p.end] - f.cuts[span])
				}
				if !yield(p) {
					return
				}
				mask &^= spanBit(p.end-1)<<1 - 1
			}
		}
	}
}

// missing returns the work that the flow does not carry.
func (f *flow) missing() (work wide.Uint) {
	for i := range f.nodes {
		work = work.Add(wide.From(f.nodes[i].missing))
	}
	return work
}
