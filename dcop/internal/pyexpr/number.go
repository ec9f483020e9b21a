package pyexpr

import (
	"math"
	"math/big"
	"strconv"
)

func (s *Sandbox) fits(ok bool) {
	if !ok {
		s.fail("for this operation, an integer is past the limit of 64 bits; use smaller numbers, or float('inf') to forbid")
	}
}

func (s *Sandbox) unary(op string, v value) value {
	switch {
	case op == "not":
		return boolean(!v.truth())
	case op == "~":
		return integer(^s.asInt(v))
	case v.huge():
		return s.onHuge(op, integer(0), v)
	case op == "+" && v.whole():
		return integer(v.n)
	case op == "+":
		return drifted(s.asFloat(v), float64(v.drift))
	case v.whole():
		return s.binary("-", integer(0), v)
	default:
		return drifted(-s.asFloat(v), float64(v.drift))
	}
}

func (s *Sandbox) binary(op string, a, b value) value {
	switch {
	case a.integral() && b.integral() && mayBeHuge(op, a, b):
		return s.onHuge(op, a, b)
	case a.whole() && b.whole():
		v := s.onInts(op, a.n, b.n)
		if a.kind == boolKind && b.kind == boolKind && (op == "&" || op == "|" || op == "^") {
			v.kind = boolKind
		}
		return v
	case !a.number() || !b.number():
		return s.combine(op, a, b)
	}
	switch x, y := a.float(), b.float(); op {
	case "+":
		return drifted(x+y, a.slack()+b.slack())
	case "-":
		return drifted(x-y, a.slack()+b.slack())
	case "*":
		return drifted(x*y, a.slack()*math.Abs(y)+b.slack()*math.Abs(x))
	case "/":
		s.checkDivisor(y)
		return drifted(x/y, (a.slack()+b.slack()*math.Abs(x/y))/math.Abs(y))
	case "//":
		quotient, _ := s.divide(x, y)
		return float(quotient)
	case "%":
		_, rest := s.divide(x, y)
		return drifted(rest, a.slack()+b.slack()*math.Abs(x/y))
	case "**":
		power := s.pow(x, y)
		if x == 0 {
			return float(power)
		}
		return drifted(power, a.slack()*math.Abs(y*power/x))
	default:
		return s.combine(op, a, b)
	}
}

func drifted(f, drift float64) value {
	v := float(f)
	v.drift = float32(drift)
	return v
}

// slack is a number's drift, with the error of its own last bit.
func (v value) slack() float64 {
	if v.whole() {
		return 0
	}
	return float64(v.drift) + math.Abs(v.float())*0x1p-53
}

func (s *Sandbox) checkDivisor(y float64) {
	if y == 0 {
		s.raise("division by zero")
	}
}

// onInts is given no sum, product, power or shift that overflows.
func (s *Sandbox) onInts(op string, x, y int64) value {
	switch op {
	case "+":
		return integer(x + y)
	case "-":
		return integer(x - y)
	case "*":
		return integer(x * y)
	case "/":
		s.checkDivisor(float64(y))
		if x == 0 || math.Abs(float64(x)) < 1<<53 && math.Abs(float64(y)) < 1<<53 {
			return float(float64(x) / float64(y))
		}
		s.spend(60)
		f, _ := big.NewRat(x, y).Float64()
		return float(f)
	case "//", "%":
		s.checkDivisor(float64(y))
		quotient, rest := x/y, x%y
		if rest != 0 && (rest < 0) != (y < 0) {
			quotient, rest = quotient-1, rest+y
		}
		if op == "%" {
			return integer(rest)
		}
		s.fits(x != math.MinInt64 || y != -1)
		return integer(quotient)
	case "**":
		if y < 0 {
			return float(s.pow(float64(x), float64(max(y, y%2-1<<52))))
		}
		result := int64(1)
		// Past 64, only the exponent's parity counts.
		for range min(y, 64+y%2) {
			s.spend(1)
			result *= x
		}
		return integer(result)
	case "&":
		return integer(x & y)
	case "|":
		return integer(x | y)
	case "^":
		return integer(x ^ y)
	}
	if y < 0 {
		s.raise("a shift is negative")
	}
	if op == ">>" {
		return integer(x >> y)
	}
	return integer(x << y)
}

// divide rounds the quotient down, and gives the rest the sign of y.
func (s *Sandbox) divide(x, y float64) (quotient, rest float64) {
	s.checkDivisor(y)
	_, high := math.Frexp(x)
	_, low := math.Frexp(y)
	s.spend(2 + max(0, high-low)) // math.Mod takes a turn for each bit.
	rest = math.Mod(x, y)
	near := (x - rest) / y
	if rest == 0 {
		rest = math.Copysign(0, y)
	} else if (rest < 0) != (y < 0) {
		near, rest = near-1, rest+y
	}
	if near == 0 {
		return math.Copysign(0, x/y), rest
	}
	if quotient = math.Floor(near); near-quotient > 0.5 {
		quotient++
	}
	return quotient, rest
}

// toInt rounds a number by the given rule.
func (s *Sandbox) toInt(v value, rule func(float64) float64) value {
	if v.whole() {
		return integer(v.n)
	}
	if v.huge() {
		return v
	}
	f := rule(s.asFloat(v))
	if !finite(f) {
		s.raise("an infinity or NaN has no integer value")
	}
	if math.Abs(f) >= 1<<63 {
		n, _ := big.NewFloat(f).Int(nil)
		return s.anyInteger(n)
	}
	return integer(int64(f))
}

// round goes to the nearest multiple of 10^-places, and from a tie to the even one.
func (s *Sandbox) round(v value, places int64) value {
	f := s.asFloat(v)
	switch {
	case v.whole() && places >= 0:
		return integer(v.n)
	case !finite(f) || places > 330 || v.huge() && places >= 0:
		return v
	case places >= 0:
		_, exponent := math.Frexp(f)
		s.spend(30 + 4*(int(places)+max(exponent, -exponent)))
		return float(parseFloat(strconv.FormatFloat(f, 'f', int(places), 64)))
	}
	s.spend(400)
	x, _ := v.exact().Rat(nil)
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(-max(places, -330)), nil)
	divisor := new(big.Int).Mul(x.Denom(), unit)
	n, rest := new(big.Int).DivMod(x.Num(), divisor, new(big.Int))
	if c := rest.Lsh(rest, 1).Cmp(divisor); c > 0 || c == 0 && n.Bit(0) == 1 {
		n.Add(n, big.NewInt(1))
	}
	if n.Mul(n, unit); v.integral() {
		return s.anyInteger(n)
	}
	rounded, _ := n.Float64()
	return float(s.inRange(math.Copysign(rounded, f)))
}

func finite(f float64) bool { return !math.IsInf(f, 0) && !math.IsNaN(f) }

func (s *Sandbox) inRange(f float64) float64 {
	if !finite(f) {
		s.raise("a float is too large")
	}
	return f
}
