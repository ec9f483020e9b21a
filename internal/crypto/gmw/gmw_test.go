package gmw

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// newBits makes its material when it is needed, on the same link.
func newBits(t int, l link.Link, keys *pairwise.Keys, random *prg.Stream) *Bits {
	m := NewMaker(keys.Self(), t, l, random)
	return NewBits(t, l, keys, random, func(kind Kind, units int) ([]byte, error) {
		if units == 0 {
			return nil, nil
		}
		return m.Make(kind, nil, units)
	})
}

func seeded(p linktest.Party) *prg.Stream {
	key, _ := prg.ReadKey(p.Random) // ChaCha8 never fails
	return key.Stream(0)
}

// Every party, guests too, gets sums of products of its bits with the next party's: lane by lane, and by rows.
func TestBitsEqualThePlainCircuit(t *testing.T) {
	const rows = 3
	for threshold, lanes := range map[int]int{1: 2101, 2: 5, 3: 129} {
		n := 2*threshold + 3
		random, inputs := rand.New(rand.NewPCG(1, 2)), make([][]byte, n)
		for party := range inputs {
			for range rows * lanes {
				inputs[party] = append(inputs[party], byte(random.IntN(2)))
			}
		}
		err := linktest.Run(n, 1, func(p linktest.Party) error {
			b := newBits(threshold, p.Link, p.Keys, seeded(p))
			var counts []int
			if p.Self <= threshold {
				counts = slices.Repeat([]int{rows * lanes}, n)
			}
			in, err := b.Input(inputs[p.Self], counts)
			var results []secret.Bits
			if err == nil && counts != nil {
				_, err = secret.Run(b, nil, func(e *secret.Engine) {
					for party := range n {
						mask, next := e.Random(lanes), in[(party+1)%n]
						sum := e.Not(e.And(mask, mask))
						e.Layer(secret.Gate{Out: sum, A: in[party].Slice(0, rows), B: next}, secret.Gate{Out: sum, A: in[party], B: next},
							secret.Gate{Out: sum, A: next.Slice(0, rows), B: in[party]})
						results = append(results, e.Xor(sum, mask))
					}
				})
			}
			if err != nil {
				return err
			}
			got, err := b.Open(lanes, results)
			want, own, next := slices.Repeat([]byte{1}, lanes), inputs[p.Self], inputs[(p.Self+1)%n]
			for at := range own {
				want[at%lanes] ^= (own[at]^own[at/lanes])&next[at] ^ next[at/lanes]&own[at]
			}
			if err == nil && !slices.Equal(got, want) {
				err = fmt.Errorf("threshold %d: the result is wrong", threshold)
			}
			return err
		})
		if err != nil {
			t.Error(err)
		}
	}
}

func TestPackingEqualsThePlainLoop(t *testing.T) {
	for value := range 1 << 11 {
		var lanes []byte
		for i := range 11 {
			lanes = append(lanes, byte(value>>i&1))
		}
		if packed := appendPacked(nil, lanes); !slices.Equal(packed, []byte{byte(value), byte(value >> 8)}) || !slices.Equal(unpack(packed, 11), lanes) {
			t.Fatalf("%v is packed as %v", lanes, packed)
		}
	}
}

// BenchmarkAnd gives the time and bytes of one AND over all parties, material included.
func BenchmarkAnd(b *testing.B) {
	const lanes = 1 << 16
	for _, n := range []int{2, 5} {
		for name, factors := range map[string]int{"single": lanes, "rows-of-128": lanes / 128} {
			b.Run(fmt.Sprint(n, "-parties/", name), func(b *testing.B) {
				sent := make([]int, n)
				if err := linktest.Run(n, 1, func(p linktest.Party) (err error) {
					bits := newBits(n-1, counting{p.Link, &sent[p.Self]}, p.Keys, seeded(p))
					share := func(lanes int) secret.Bits { return secret.FromShare(make([]byte, lanes)) }
					g := secret.Gate{Out: share(128), A: share(factors), B: share(lanes)}
					for i := 0; i < b.N && err == nil; i++ {
						err = bits.Multiply([]secret.Gate{g}, 128)
					}
					return err
				}); err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*lanes), "ns/and")
				b.ReportMetric(float64(n*sent[0])/float64(b.N*lanes), "bytes/and")
			})
		}
	}
}

type counting struct {
	link.Link
	sent *int
}

func (c counting) Send(to int, phase link.Phase, payload []byte) {
	*c.sent += len(payload)
	c.Link.Send(to, phase, payload)
}
