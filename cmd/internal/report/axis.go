package report

import (
	"math"
	"slices"
)

type tick struct {
	at    float64
	label string
}

// axis maps values to fractions of its length.
type axis struct {
	low, high float64
	log       bool
	ticks     []tick
}

func (a axis) fraction(v float64) float64 {
	if a.log {
		return math.Log(max(v, a.low)/a.low) / math.Log(a.high/a.low)
	}
	return (v - a.low) / (a.high - a.low)
}

// fit returns an axis for values: logarithmic if those above zero span a factor over 20 and log
// allows it, and else linear from zero.
func fit(values []float64, log bool, u unit) axis {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v <= 0 })
	if len(values) == 0 {
		values = []float64{1}
	}
	least, most := slices.Min(values), slices.Max(values)
	if log && most > 20*least {
		return logarithmic(least, most, u)
	}
	base := u.of(most).size
	step := base * math.Pow10(int(math.Floor(math.Log10(most/base)))-1)
	for _, factor := range []float64{2, 2.5, 2, 2} {
		if most/step > 7 {
			step *= factor
		}
	}
	a := axis{high: step * math.Ceil(most/step)}
	for i := 0.0; i <= math.Ceil(most/step); i++ {
		a.ticks = append(a.ticks, tick{i * step, u.write(i * step)})
	}
	return a
}

// logarithmic returns an axis whose ticks are powers of ten of the unit's multiples: 10 s, 1 min, 10 min, 1 h.
func logarithmic(least, most float64, u unit) axis {
	at := u.of(least).size
	at *= math.Pow10(int(math.Floor(math.Log10(least / at))))
	steps := []float64{at}
	for at < most {
		// The next multiple replaces a power of ten that is past it, or too near to be labelled.
		if next := u.of(30 * at).size; next > 1.001*at && next != u.of(at).size {
			at = next
		} else {
			at *= 10
		}
		steps = append(steps, at)
	}
	a := axis{low: steps[0], high: at, log: true}
	for i := 0; i < len(steps); i += 1 + len(steps)/15 {
		a.ticks = append(a.ticks, tick{steps[i], u.write(steps[i])})
	}
	return a
}

// counting returns an axis from zero for the points' whole numbers, in at most so many steps.
func counting(points []point, steps float64) axis {
	most := 1.0
	for _, p := range points {
		most = max(most, p.y)
	}
	step := math.Ceil(most / steps)
	a := axis{high: step * math.Ceil(most/step)}
	for at := 0.0; at <= a.high; at += step {
		a.ticks = append(a.ticks, tick{at, digits(at)})
	}
	return a
}

// through returns an axis with the given ticks, which are sorted, and a margin at each end. It is
// logarithmic if log allows it and they span a factor over 10.
func through(ticks []tick, log bool) axis {
	low, high := ticks[0].at, ticks[len(ticks)-1].at
	if log && low > 0 && high > 10*low {
		margin := math.Pow(high/low, 1.0/20)
		return axis{low: low / margin, high: high * margin, log: true, ticks: ticks}
	}
	margin := (high - low) / 14
	if margin == 0 {
		margin = 1
	}
	return axis{low: low - margin, high: high + margin, ticks: ticks}
}
