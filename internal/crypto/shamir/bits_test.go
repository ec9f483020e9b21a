package shamir

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// newBits makes its masks when they are needed, on the same link.
func newBits(p linktest.Party, t int, reshare bool) *Bits {
	key, _ := prg.ReadKey(p.Random) // ChaCha8 never fails
	var masks func(int) ([]byte, error)
	if p.Self <= 2*t {
		maker := NewMasks(t, p.Link, p.Keys, key.Stream(0))
		masks = func(count int) ([]byte, error) { return maker.Make(nil, count) }
	}
	b := NewBits(t, p.Link, p.Keys, key.Stream(1), masks)
	if !reshare {
		b.reshared = 0
	}
	return b
}

// Every party, guests too, inputs twice. Each is given a sum of products of its bits with the next party's.
func TestBitsEqualThePlainCircuit(t *testing.T) {
	const lanes, rows = 2100, 3
	for _, threshold := range []int{1, 2, 3, 9} {
		for _, reshare := range []bool{false, true} {
			n := 4*threshold + 3
			random, inputs := rand.New(rand.NewPCG(1, 2)), make([][]byte, n)
			for party := range inputs {
				for range rows * lanes {
					inputs[party] = append(inputs[party], byte(random.IntN(2)))
				}
			}
			err := linktest.Run(n, 1, func(p linktest.Party) error {
				b, computes := newBits(p, threshold, reshare), p.Self <= 2*threshold
				var counts []int
				if computes {
					counts = slices.Repeat([]int{rows * lanes}, n)
				}
				first, err := b.Input(inputs[p.Self], counts)
				if err != nil {
					return err
				}
				second, err := b.Input(inputs[p.Self], counts)
				var results []secret.Bits
				if err == nil && computes {
					_, err = secret.Run(b, nil, func(e *secret.Engine) {
						for party := range n {
							mask := e.Random(lanes)
							sum := e.Not(e.And(mask, mask))
							e.Layer(secret.Gate{Out: sum, A: first[party], B: second[(party+1)%n]})
							results = append(results, e.Xor(sum, mask))
						}
					})
				}
				if err != nil {
					return err
				}
				got, err := b.Open(lanes, results)
				want := slices.Repeat([]byte{1}, lanes)
				for at, bit := range inputs[p.Self] {
					want[at%lanes] ^= bit & inputs[(p.Self+1)%n][at]
				}
				if err == nil && !slices.Equal(got, want) {
					err = fmt.Errorf("threshold %d, reshare %t: the result is wrong", threshold, reshare)
				}
				return err
			})
			if err != nil {
				t.Error(err)
			}
		}
	}
}
