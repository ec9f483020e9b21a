package circuit

import (
	"math/rand/v2"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/ring"
)

type plainGates struct{}

func (plainGates) Not(out, a []byte) { Flip(out, a) }

func (plainGates) And(gates []And) error {
	for _, g := range gates {
		for i := range g.Out {
			g.Out[i] = g.A[i] & g.B[i]
		}
	}
	return nil
}

// check compares a circuit on random numbers with want.
func check(t *testing.T, c *Circuit, bits int, want func(numbers []uint64) uint64) {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(bits), 1))
	for range 100 {
		var numbers []uint64
		var inputs [][]byte
		for range c.Inputs() / bits {
			numbers = append(numbers, random.Uint64())
			inputs = append(inputs, ring.Ring(bits).Bits(numbers[len(numbers)-1:])...)
		}
		outputs, err := c.Run(inputs, plainGates{})
		var got uint64
		for i, bit := range outputs {
			got |= uint64(bit[0]) << i
		}
		if err != nil || got != want(numbers) {
			t.Fatalf("%d bits, %v: got %d, %v; want %d", bits, numbers, got, err, want(numbers))
		}
	}
}

func TestSum(t *testing.T) {
	for _, bits := range []int{2, 3, 16, 64} {
		for _, count := range []int{2, 3, 10} {
			c := Sum(count, bits)
			if c.Ands() != (count-1)*(bits-1) || len(c.layers) != bits {
				t.Errorf("Sum(%d, %d) has %d AND gates in %d layers", count, bits, c.Ands(), len(c.layers)-1)
			}
			check(t, c, bits, func(numbers []uint64) (sum uint64) {
				for _, x := range numbers {
					sum += x
				}
				return ring.Ring(bits).Reduce(sum)
			})
		}
	}
}

func TestBorrow(t *testing.T) {
	for bits := 2; bits <= 64; bits++ {
		c := Borrow(bits)
		if c.Ands() != bits-1 {
			t.Errorf("Borrow(%d) has %d AND gates", bits, c.Ands())
		}
		check(t, c, bits, func(n []uint64) uint64 { return (n[0] - n[1]) >> (bits - 1) & 1 })
	}
}

func TestAdders(t *testing.T) {
	for count, bits := range map[int]int{5: 11, 7: 13, 9: 13, 11: 14, 13: 14, 15: 15, 17: 15, 19: 16} {
		c := Adders(count, bits)
		t.Logf("n=%d: %d gates, %d of them AND", count, c.Gates(), c.Ands())
		if c.Ands() > (count-1)*(bits-1) {
			t.Errorf("Adders(%d, %d) has %d AND gates", count, bits, c.Ands())
		}
		check(t, c, bits, func(numbers []uint64) (sum uint64) {
			for _, x := range numbers {
				sum += x
			}
			return sum >> (bits - 1) & 1
		})
	}
}

func TestLookaheadEqualsTheRipple(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for width := 1; width < 64; width++ {
		c := Lookahead(width)
		for range 50 {
			inputs, borrow := make([][]byte, 2*width), byte(0)
			for i := range width {
				makes, passes := byte(random.IntN(2)), byte(min(1, random.IntN(8)))
				inputs[i], inputs[width+i], borrow = []byte{makes}, []byte{passes}, makes^passes&borrow
			}
			if out, err := c.Run(inputs, plainGates{}); err != nil || out[0][0]^out[1][0]&out[2][0] != borrow {
				t.Fatalf("width %d: got %v, %v; want %d", width, out, err, borrow)
			}
		}
	}
}
