package report

import (
	"math"
	"slices"
	"strconv"
)

// unit writes a value for a reader.
type unit func(float64) string

// digits writes three significant digits, with no exponent.
func digits(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// prefixed writes v, which is in the first of some units that grow by thousands.
func prefixed(v float64, units ...string) string {
	for len(units) > 1 && v >= 999.5 {
		v, units = v/1000, units[1:]
	}
	return digits(v) + units[0]
}

func seconds(v float64) string {
	if v == 0 {
		return "0"
	}
	return prefixed(v*1e6, " µs", " ms", " s", " ks", " Ms")
}

func number(v float64) string { return prefixed(v, "", " k", " M", " G", " T") }
func size(v float64) string   { return prefixed(v, " B", " kB", " MB", " GB", " TB") }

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
func fit(values []float64, log bool, write unit) axis {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v <= 0 })
	if len(values) == 0 {
		values = []float64{1}
	}
	least, most := slices.Min(values), slices.Max(values)
	if log && most > 20*least {
		first, last := int(math.Floor(math.Log10(least))), int(math.Ceil(math.Log10(most)))
		a := axis{low: math.Pow10(first), high: math.Pow10(last), log: true}
		for e := first; e <= last; e += 1 + (last-first)/14 {
			a.ticks = append(a.ticks, tick{math.Pow10(e), write(math.Pow10(e))})
		}
		return a
	}
	step := math.Pow10(int(math.Floor(math.Log10(most))) - 1)
	for _, factor := range []float64{2, 2.5, 2, 2} {
		if most/step > 7 {
			step *= factor
		}
	}
	a := axis{high: step * math.Ceil(most/step)}
	for i := 0.0; i <= math.Ceil(most/step); i++ {
		a.ticks = append(a.ticks, tick{i * step, write(i * step)})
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

// through returns a linear axis with the given ticks, which are sorted, and a margin at each end.
func through(ticks []tick) axis {
	low, high := ticks[0].at, ticks[len(ticks)-1].at
	margin := (high - low) / 14
	if margin == 0 {
		margin = 1
	}
	return axis{low: low - margin, high: high + margin, ticks: ticks}
}
