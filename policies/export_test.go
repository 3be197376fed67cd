package policies

import (
	"math/big"

	"github.com/machmin/machmin/sim"
)

// These let the tests weaken a policy's constant.

func GrowLLF(scale *big.Rat) sim.Plan                 { return growLLF(scale) }
func ShareSlots(perSlot int, scale *big.Rat) sim.Plan { return shareSlots(perSlot, scale) }
func PacedEDF(pace int, scale *big.Rat) sim.Plan      { return pacedEDF(pace, scale) }
func LongestFirst(least int) sim.Plan                 { return longestFirst(least) }
func SizeClasses(scale *big.Rat) sim.Plan             { return sizeClasses(scale) }
