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
