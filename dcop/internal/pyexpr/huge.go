package pyexpr

import (
	"math/big"
	"math/bits"
)

// An integer beyond 64 bits serves as a penalty. It is a float that also holds its exact digits,
// and what would need more than arithmetic and comparison on those is refused.
const maxHugeBits = 1023

func (v value) huge() bool { return v.kind == floatKind && v.o != nil }

func (v value) integral() bool { return v.whole() || v.huge() }

func (v value) bigInt() *big.Int {
	if v.huge() {
		return v.o.digits
	}
	return big.NewInt(v.n)
}

func (s *Sandbox) fitsHuge(ok bool) {
	if !ok {
		s.fail("an integer is past the limit of %d bits; use smaller numbers, or float('inf') to forbid", maxHugeBits)
	}
}

// anyInteger returns an integer of either size.
func (s *Sandbox) anyInteger(n *big.Int) value {
	if n.IsInt64() {
		return integer(n.Int64())
	}
	s.fitsHuge(n.BitLen() <= maxHugeBits)
	f, _ := n.Float64()
	v := float(f)
	v.o = s.newObject(maxHugeBits / 8)
	v.o.digits = n
	return v
}

// mayBeHuge reports whether an operation on two integers needs onHuge.
func mayBeHuge(op string, a, b value) bool {
	if a.huge() || b.huge() {
		return true
	}
	x, y := bits.Len64(uint64(max(a.n, -a.n))), bits.Len64(uint64(max(b.n, -b.n)))
	switch op {
	case "+", "-":
		return max(x, y) > 62
	case "*":
		return x+y > 63
	case "**":
		return x > 1 && b.n > int64(63/x)
	case "<<":
		return x > 0 && b.n > int64(63-x)
	}
	return false
}

func (s *Sandbox) onHuge(op string, a, b value) value {
	s.spend(20)
	x, y, z := a.bigInt(), b.bigInt(), new(big.Int)
	switch op {
	case "+":
		z.Add(x, y)
	case "-":
		z.Sub(x, y)
	case "*":
		z.Mul(x, y)
	case "/":
		s.checkDivisor(b.float())
		s.spend(200)
		f, _ := new(big.Float).SetPrec(53).Quo(a.exact(), b.exact()).Float64()
		return float(f)
	case "//", "%":
		s.checkDivisor(b.float())
		quotient, rest := z.QuoRem(x, y, new(big.Int))
		if rest.Sign()*y.Sign() < 0 {
			quotient.Sub(quotient, big.NewInt(1))
			rest.Add(rest, y)
		}
		if op == "%" {
			z = rest
		}
	case "**":
		if y.Sign() < 0 {
			return float(s.pow(a.float(), b.float()))
		}
		s.fitsHuge(float64(max(1, x.BitLen()-1))*b.float() <= maxHugeBits)
		z.Exp(x, y, nil)
	case "<<":
		s.fits(y.Sign() >= 0)
		s.fitsHuge(b.float() <= maxHugeBits)
		z.Lsh(x, uint(b.n))
	default:
		s.fits(false)
	}
	return s.anyInteger(z)
}
