package pyexpr

import (
	"math"
	"math/big"
)

// Go's powers and logarithms are often a bit or two off, which int() and == would show. We
// work in more bits and round once. Python's C library aims at the same result, and may miss
// it by the last bit.
const (
	wideBits  = 128
	wideSteps = 800
)

func wide(f float64) *big.Float { return new(big.Float).SetPrec(wideBits).SetFloat64(f) }

func narrow(x *big.Float) float64 {
	f, _ := x.Float64()
	return f
}

// exp sums the series at x/2^k, and squares k times.
func (s *Sandbox) exp(x *big.Float) *big.Float {
	s.spend(wideSteps)
	if f := narrow(x); math.Abs(f) > 800 {
		return wide(math.Exp(f))
	}
	k := max(0, x.MantExp(nil)+8)
	small, sum, term := wide(0).SetMantExp(x, -k), wide(1), wide(1)
	for i := range 12 {
		sum.Add(sum, term.Quo(term.Mul(term, small), wide(float64(i+1))))
	}
	for range k {
		sum.Mul(sum, sum)
	}
	return sum
}

// log improves Go's logarithm of a positive, finite x by one step of Newton's method.
func (s *Sandbox) log(x float64) *big.Float {
	guess := math.Log(x)
	if x < 1e-300 {
		guess = math.Log(x*(1<<60)) - 60*math.Ln2
	}
	y := s.exp(wide(-guess))
	return y.Add(y.Sub(y.Mul(y, wide(x)), wide(1)), wide(guess))
}

func (s *Sandbox) pow(x, y float64) float64 {
	whole := y == math.Trunc(y)
	switch {
	case x == 0 && y < 0 && finite(y):
		s.checkDivisor(0)
	case x == 0 || y == 0 || !finite(x) || !finite(y):
		return math.Pow(x, y)
	case x < 0 && !whole:
		s.at.refuse("a complex number, from a fractional power of a negative one,")
	case y == 2:
		return s.inRange(x * x)
	case y == 0.5:
		return math.Sqrt(x)
	case whole && math.Abs(y) <= 64:
		s.spend(30 + 8*int(math.Abs(y)))
		result := wide(1)
		for range int(math.Abs(y)) {
			result.Mul(result, wide(x))
		}
		if y < 0 {
			result.Quo(wide(1), result)
		}
		return s.inRange(narrow(result))
	}
	l := s.log(math.Abs(x))
	result := s.inRange(narrow(s.exp(l.Mul(l, wide(y)))))
	if x < 0 && y/2 != math.Trunc(y/2) {
		return -result
	}
	return result
}

func (s *Sandbox) inDomain(ok bool) {
	if !ok {
		s.raise("a number is outside the domain of a math function")
	}
}

// logarithm is to the given base, or natural if that is 0.
func (s *Sandbox) logarithm(v value, base float64) value {
	x := s.asFloat(v)
	s.inDomain(x > 0 || math.IsNaN(x))
	if !finite(x) {
		return v
	}
	l := s.log(x)
	if base != 0 {
		l.Quo(l, s.log(base))
	}
	return float(narrow(l))
}

func rounding(rule func(float64) float64) value {
	return function(1, 1, "", func(c call) value { return c.toInt(c.args[0], rule) })
}

func onFloat(f func(c call, x float64) value) value {
	return function(1, 1, "", func(c call) value { return f(c, c.asFloat(c.args[0])) })
}

var mathModule = value{kind: moduleKind, o: &object{members: map[string]value{
	"pi": float(math.Pi), "e": float(math.E), "tau": float(2 * math.Pi), "inf": float(math.Inf(1)), "nan": float(math.NaN()),

	"floor": rounding(math.Floor), "ceil": rounding(math.Ceil), "trunc": rounding(math.Trunc),

	"fabs":     onFloat(func(c call, x float64) value { return drifted(math.Abs(x), float64(c.args[0].drift)) }),
	"isinf":    onFloat(func(_ call, x float64) value { return boolean(math.IsInf(x, 0)) }),
	"isnan":    onFloat(func(_ call, x float64) value { return boolean(math.IsNaN(x)) }),
	"isfinite": onFloat(func(_ call, x float64) value { return boolean(finite(x)) }),
	"sqrt": onFloat(func(c call, x float64) value {
		c.inDomain(x >= 0 || math.IsNaN(x))
		return float(math.Sqrt(x))
	}),
	"exp": onFloat(func(c call, x float64) value {
		if !finite(x) {
			return float(math.Exp(x))
		}
		return float(c.inRange(narrow(c.exp(wide(x)))))
	}),
	"log": function(1, 2, "", func(c call) value {
		if len(c.args) == 1 {
			return c.logarithm(c.args[0], 0)
		}
		return c.binary("/", c.logarithm(c.args[0], 0), c.logarithm(c.args[1], 0))
	}),
	"log2":  function(1, 1, "", func(c call) value { return c.logarithm(c.args[0], 2) }),
	"log10": function(1, 1, "", func(c call) value { return c.logarithm(c.args[0], 10) }),
	"pow":   function(2, 2, "", func(c call) value { return float(c.pow(c.asFloat(c.args[0]), c.asFloat(c.args[1]))) }),
	"copysign": function(2, 2, "", func(c call) value {
		if c.args[1].isNaN() {
			c.at.refuse("the sign of NaN")
		}
		return float(math.Copysign(c.asFloat(c.args[0]), c.asFloat(c.args[1])))
	}),
	"hypot": function(0, many, "", func(c call) value {
		sum := wide(0)
		for _, arg := range c.args {
			c.spend(100)
			x := wide(c.inRange(c.asFloat(arg)))
			sum.Add(sum, x.Mul(x, x))
		}
		return float(narrow(sum.Sqrt(sum)))
	}),
	"factorial": function(1, 1, "", func(c call) value {
		n, result := c.asInt(c.args[0]), int64(1)
		c.inDomain(n >= 0)
		for i := range n {
			result = c.asInt(c.binary("*", integer(result), integer(i+1)))
		}
		return integer(result)
	}),
	"gcd": function(2, 2, "", func(c call) value {
		c.spend(30)
		a, b := c.asInt(c.args[0]), c.asInt(c.args[1])
		for b != 0 {
			a, b = b, a%b
		}
		return c.abs(integer(a))
	}),
}}}
