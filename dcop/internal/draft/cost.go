package draft

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

const (
	// A computed float counts as exact to the digits that every float64 holds, so that
	// 0.7*3 is 2.1. It asks for few places, so that noise in its last bits does not set the scale.
	floatDigits = 15
	floatPlaces = 12

	// maxExponent is past every float64.
	maxExponent = 400
	// tailDigits is how many digits a huge number keeps after those that fit 63 bits.
	tailDigits = 9
)

type costKind uint8

const (
	unset costKind = iota
	forbidden
	written
	computed
	clipped // huge, with digits past its tail
)

// Cost is a decimal number, or Forbidden. The zero Cost is neither: it is not set.
// Equal numbers from Integer and ParseDecimal compare equal.
type Cost struct {
	digits   int64 // with no trailing zero, unless there is a tail
	tail     int32 // a huge number's next digits, as billionths of the last of digits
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

// ComputedWithin is Computed for arithmetic that may have erred by slack. If a much shorter decimal
// lies that near, it is the result: 1000.1 - 1000 is 0.1.
func ComputedWithin(f, slack float64) (Cost, bool) {
	for places := 0; places <= floatPlaces && f != math.Trunc(f); places++ {
		scale := math.Pow10(places)
		units, near := f*scale, (slack+math.Abs(f)*0x1p-52)*scale
		if near < 0.01 && math.Abs(units-math.Round(units)) <= near {
			return decimal(int64(math.Round(units)), -places), true
		}
	}
	return Computed(f)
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
	var tail int32
	cut, lost, place := false, false, int32(math.Pow10(tailDigits))
	for _, r := range whole + fraction {
		switch {
		case r < '0' || r > '9':
			return Cost{}, false
		case digits < math.MaxInt64/10:
			digits = digits*10 + int64(r-'0')
		default:
			exponent++
			cut = cut || r != '0'
			place /= 10
			tail, lost = tail+place*(r-'0'), lost || place == 0 && r != '0'
		}
	}
	if negative {
		digits, tail = -digits, -tail
	}
	c := decimal(digits, exponent)
	if c.cut = cut; cut && exponent > 0 {
		c.digits, c.tail, c.exponent = digits, tail, int16(min(exponent, maxExponent))
		if lost {
			c.kind = clipped
		}
	}
	return c, true
}

// IsSet is false for the zero Cost.
func (c Cost) IsSet() bool { return c.kind != unset }

// IsForbidden reports whether c is Forbidden.
func (c Cost) IsForbidden() bool { return c.kind == forbidden }

// Approx returns about the value of a number, and 0 for any other Cost.
func (c Cost) Approx() float64 { return float64(c.digits) * math.Pow10(int(c.exponent)) }

// Unbounded reports whether c is too large for its size to be known.
func (c Cost) Unbounded() bool { return c.exponent == maxExponent }

// Clipped reports whether c is a huge number of which only the first 27 or 28 digits were kept.
func (c Cost) Clipped() bool { return c.kind == clipped }

// BigUnits is Units for a number of any size. It takes a clipped number as it was kept.
func (c Cost) BigUnits(places int) (units *big.Int, exact bool) {
	if n, exact, fits := c.Units(places); fits && c.tail == 0 {
		return big.NewInt(n), exact
	}
	ten := func(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }
	units = ten(tailDigits)
	units.Add(units.Mul(units, big.NewInt(c.digits)), big.NewInt(int64(c.tail)))
	units.Mul(units, ten(int(c.exponent)+places))
	units.Add(units, big.NewInt(int64(units.Sign())*5*int64(math.Pow10(tailDigits-1))))
	shown := min(tailDigits, int(c.exponent)+places)
	exact = (!c.cut || c.exponent > 0) && c.tail%int32(math.Pow10(tailDigits-shown)) == 0
	return units.Quo(units, ten(tailDigits)), exact
}

// AtLeast reports whether the number c is as large as the number limit.
func (c Cost) AtLeast(limit Cost) bool {
	places := -int(min(c.exponent, limit.exponent))
	a, _, fitsA := c.Units(places)
	b, _, fitsB := limit.Units(places)
	if fitsA && fitsB && c.tail == 0 && limit.tail == 0 {
		return a >= b
	}
	if x, y := c.Approx(), limit.Approx(); math.Abs(x-y) > math.Abs(y)/1e9 || c == limit {
		return x >= y
	}
	x, _ := c.BigUnits(places + tailDigits)
	y, _ := limit.BigUnits(places + tailDigits)
	return x.Cmp(y) >= 0
}

// Places returns the number of decimal places that c asks for.
func (c Cost) Places() int {
	places := max(0, -int(c.exponent))
	for tail, last := c.tail, tailDigits-int(c.exponent); tail != 0; tail, last = tail/10, last-1 {
		if tail%10 != 0 {
			return max(0, last)
		}
	}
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
