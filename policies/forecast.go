package policies

import (
	"math/big"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func forecastDoubleWrapper() wrapper {
	const ofWrongForecast = "; with 4 for β/(β−1) if told too little, and β²/(β−1) if too much"
	w := doubleWrapper()
	w.name, w.theorem, w.byDefault = "forecast-double", proofOf("forecast-double"), generalEntries()[0]
	w.summary = "Double, aimed at a forecast of m that may be wrong"
	w.formula = "β/(β−1) · the wrapped policy's bound" + ofWrongForecast
	w.params = []spec.Param{spec.AtLeast("factor", "β: the guesses below the forecast are this far apart", "2", 2)}
	w.wrap = func(told Entry) Entry {
		entry := inPhases(told, "β/(β−1)", func(v spec.Values) *big.Rat { return forecastCost(v, 0) }, nil)
		if entry.Formula != "" {
			entry.Formula += ofWrongForecast
		}
		entry.Online, entry.forecastCost = nil, forecastCost
		entry.Told = func(v spec.Values, forecast int) sim.Plan {
			return told.phases(v, guessFromForecast(v.Ratio("factor").Rat(), forecast))
		}
		return entry
	}
	return w
}

// forecastCost bounds the sum of the guesses, over m, where the forecast is m + excess.
func forecastCost(v spec.Values, excess int) *big.Rat {
	factor := v.Ratio("factor")
	switch {
	case excess < 0:
		return whole(4)
	case excess > 0:
		return DoublingCost(factor)
	}
	return quotient(DoublingCost(factor), factor.Rat())
}

// guessFromForecast tells ⌊x⌋, for the least x that is at least m(t) among forecast/factorⁱ and forecast·2ⁱ.
func guessFromForecast(factor *big.Rat, forecast int) guesser {
	guess := func(m int) int {
		rung := whole(max(forecast, 1))
		for rung.Cmp(product(factor, whole(m))) >= 0 {
			rung = quotient(rung, factor)
		}
		for rung.Cmp(whole(m)) < 0 {
			rung = product(rung, whole(2))
		}
		return int(new(big.Int).Quo(rung.Num(), rung.Denom()).Int64())
	}
	return func(*sim.Pool) func(int) int { return guess }
}
