package experiments

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// Settings take a run out of the paper's model, so that no bound applies to it. The optimum stays that of the plain model.
type Settings struct {
	Engine sim.Settings
	// TellFactor, unless 0, tells a policy ⌈TellFactor·m⌉ for the optimum m. Its ratio then rests on the machines opened.
	TellFactor spec.Ratio
}

// A Setting is one of the Settings as users write it: a key of a [[policy]], and a flag.
type Setting struct {
	Key, Help string
	// Set reads a value. Its error completes "speed is 0; ".
	Set func(s *Settings, text string) error
	// Get gives the value in its one spelling.
	Get func(s Settings) string
}

// FlagOf is the name of the flag for a key.
func FlagOf(key string) string { return strings.ReplaceAll(key, "_", "-") }

// AllSettings is the one table of settings. The flags, the keys of a sweep and its columns all read it.
func AllSettings() []Setting {
	lateRules := []string{sim.LateDrop: "drop", sim.LateDeadline: "deadline", sim.LateFinish: "finish"}
	return []Setting{{
		Key: "speed", Help: "machines work at speed `S`, such as 2 or 3/2",
		Set: func(s *Settings, text string) error { return setPositive(&s.Engine.Speed, text) },
		Get: func(s Settings) string {
			if s.Engine.Speed.Float() == 0 {
				return "1"
			}
			return s.Engine.Speed.String()
		},
	}, {
		Key: "overhead", Help: "each preemption adds `K` ticks to what the job has left",
		Set: func(s *Settings, text string) (err error) {
			s.Engine.Overhead, err = strconv.ParseInt(text, 10, 64)
			if err != nil || (sim.Settings{Overhead: s.Engine.Overhead}).Validate() != nil {
				return errors.New("expected a whole number of ticks from 0 to 2^60")
			}
			return nil
		},
		Get: func(s Settings) string { return strconv.FormatInt(s.Engine.Overhead, 10) },
	}, {
		Key: "late", Help: "the `RULE` for a late job: drop it at once, at its deadline, or let it finish",
		Set: func(s *Settings, text string) error {
			if s.Engine.Late = sim.Late(slices.Index(lateRules, text)); s.Engine.Late < 0 {
				return suggest.Unknown("rule for late jobs", text, lateRules)
			}
			return nil
		},
		Get: func(s Settings) string { return lateRules[s.Engine.Late] },
	}, {
		Key: "tell_factor", Help: "tell the policy that the optimum is ⌈`X`·m⌉",
		Set: func(s *Settings, text string) error {
			if setPositive(&s.TellFactor, text) != nil || s.TellFactor.Float() > 1e6 {
				return errors.New("expected a number above 0 and at most 1000000, such as 1.5 or 4/3")
			}
			return nil
		},
		Get: func(s Settings) string { return s.TellFactor.String() },
	}}
}

func setPositive(ratio *spec.Ratio, text string) (err error) {
	if *ratio, err = spec.ParseRatio(text); err != nil || ratio.Float() == 0 {
		return errors.New("expected a number above 0 with at most 18 digits, such as 1.5 or 4/3")
	}
	return nil
}

// Args lists the settings that differ from the plain model.
func (s Settings) Args() (args []spec.Arg) {
	for _, setting := range AllSettings() {
		if value := setting.Get(s); value != setting.Get(Settings{}) {
			args = append(args, spec.Arg{Key: setting.Key, Value: value})
		}
	}
	return args
}

// String gives the flags, as in "--speed 1.5 --late finish". It is empty for the plain model.
func (s Settings) String() string {
	var words []string
	for _, arg := range s.Args() {
		words = append(words, "--"+FlagOf(arg.Key), arg.Value)
	}
	return strings.Join(words, " ")
}

// IsPlain reports whether the settings change nothing.
func (s Settings) IsPlain() bool { return s.Engine.IsPlain() && !s.scalesForecast() }

// KeepBoundOf reports whether a policy's bound applies under the settings. One that takes a forecast keeps it whatever it is told.
func (s Settings) KeepBoundOf(policy policies.Choice) bool {
	return s.IsPlain() || s.Engine.IsPlain() && policy.TakesForecast()
}

// Ending gives settings whose runs are the same up to the first miss, and always end. With an overhead, late jobs may preempt for ever.
func (s Settings) Ending() Settings {
	if s.Engine.Overhead > 0 {
		s.Engine.Late = sim.LateDrop
	}
	return s
}

func (s Settings) scalesForecast() bool { return s.TellFactor.Float() != 0 }

// Told is what a told policy is told, if the optimum is m.
func (s Settings) Told(m int) int {
	if s.scalesForecast() {
		return int(s.TellFactor.Ceil(int64(m)))
	}
	return m
}

// Check reports why the policy cannot run under the settings.
func (s Settings) Check(policy policies.Choice) error {
	switch {
	case s.scalesForecast() && !policy.IsTold():
		return fmt.Errorf("--tell-factor is for policies that are told the optimum, and %s is not", policy)
	case policy.IsWhole() && !s.IsPlain():
		return fmt.Errorf("%s runs whole jobs, which are never stopped or dropped, and has no setting such as %s", policy, s)
	}
	return s.Engine.Validate()
}
