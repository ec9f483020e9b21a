package draft

import (
	"math"
	"strconv"
	"strings"
)

const (
	// A computed float counts as exact to the digits that every float64 holds, so that
	// 0.7*3 is 2.1. It asks for few places, so that noise in its last bits does not set the scale.
	floatDigits = 15
	floatPlaces = 12

	// maxExponent is far outside every scale, and keeps 10^exponent a finite float64.
	maxExponent = 200
)

type costKind uint8

const (
	unset costKind = iota
	forbidden
	written
	computed
)

// Cost is a decimal number, or Forbidden. The zero Cost is neither: it is not set.
// Equal numbers from Integer and ParseDecimal compare equal.
type Cost struct {
	digits   int64 // with no trailing zero
	exponent int16
	kind     costKind
	cut      bool // some further digits did not fit
}

// Forbidden returns the cost of a combination that no solution may use.
func Forbidden() Cost { return Cost{kind: forbidden} }

// Integer returns a whole cost.
func Integer(n int64) Cost { return decimal(n, 0) }

func decimal(digits int64, exponent int) Cost {
	if digits == 0 {
		return Cost{kind: written}
	}
	for digits%10 == 0 {
		digits /= 10
		exponent++
	}
	return Cost{digits: digits, exponent: int16(max(-maxExponent, min(exponent, maxExponent))), kind: written}
}

// Computed returns the cost that floating-point arithmetic gave, or false if f is not finite.
func Computed(f float64) (Cost, bool) {
	if f == math.Trunc(f) && math.Abs(f) < 1<<63 {
		return Integer(int64(f)), true
	}
	c, ok := ParseDecimal(strconv.FormatFloat(f, 'e', floatDigits-1, 64))
	if ok {
		c.kind = computed
	}
	return c, ok
}

// ParseDecimal reads a number such as 12, -0.5, .5 or 1e-3, exactly.
func ParseDecimal(s string) (Cost, bool) {
	exponent := 0
	if at := strings.IndexAny(s, "eE"); at >= 0 {
		e, err := strconv.ParseInt(s[at+1:], 10, 16)
		if err != nil {
			return Cost{}, false
		}
		s, exponent = s[:at], int(e)
	}
	s, negative := strings.CutPrefix(s, "-")
	if !negative {
		s = strings.TrimPrefix(s, "+")
	}
	whole, fraction, _ := strings.Cut(s, ".")
	if whole == "" && fraction == "" {
		return Cost{}, false
	}
	exponent -= len(fraction)
	var digits int64
	cut := false
	for _, r := range whole + fraction {
		switch {
		case r < '0' || r > '9':
			return Cost{}, false
		case digits < math.MaxInt64/10:
			digits = digits*10 + int64(r-'0')
		default:
			exponent++
			cut = cut || r != '0'
		}
	}
	if negative {
		digits = -digits
	}
	c := decimal(digits, exponent)
	c.cut = cut
	return c, true
}

// IsSet is false for the zero Cost.
func (c Cost) IsSet() bool { return c.kind != unset }

// IsForbidden reports whether c is Forbidden.
func (c Cost) IsForbidden() bool { return c.kind == forbidden }

// Approx returns about the value of a number, and 0 for any other Cost.
func (c Cost) Approx() float64 { return float64(c.digits) * math.Pow10(int(c.exponent)) }

// AtLeast reports whether the number c is as large as the number limit.
func (c Cost) AtLeast(limit Cost) bool {
	places := -int(min(c.exponent, limit.exponent))
	a, _, fitsA := c.Units(places)
	b, _, fitsB := limit.Units(places)
	if fitsA && fitsB {
		return a >= b
	}
	return c.Approx() >= limit.Approx()
}

// Places returns the number of decimal places that c asks for.
func (c Cost) Places() int {
	places := max(0, -int(c.exponent))
	if c.kind == computed {
		return min(places, floatPlaces)
	}
	return places
}

// Units returns a number in units of 10^-places, to the nearest unit, and 0 for any other
// Cost. fits is false if the result is beyond ±(2^63-2).
func (c Cost) Units(places int) (units int64, exact, fits bool) {
	units, exact = c.digits, !c.cut
	shift := int(c.exponent) + places
	for ; shift > 0 && units != 0; shift-- {
		if units > math.MaxInt64/10 || units < math.MinInt64/10 {
			return 0, false, false
		}
		units *= 10
	}
	if shift < 0 {
		for ; shift < -1 && units != 0; shift++ {
			units /= 10
		}
		// The last digit to go rounds half away from zero.
		units, exact = units/10+units%10/5, false
	}
	return units, exact, -math.MaxInt64 < units && units < math.MaxInt64
}
