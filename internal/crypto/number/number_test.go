package number

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret/secrettest"
)

func read(n Number) []uint64 {
	values := make([]uint64, n.Len())
	for i, plane := range n {
		for lane, bit := range plane.Share() {
			values[lane] |= uint64(bit) << i
		}
	}
	return values
}

// draw favours the extremes, where carries run far and ties are common.
func draw(random *rand.Rand, lanes, width int) []uint64 {
	values := make([]uint64, lanes)
	for i := range values {
		values[i] = []uint64{0, 1, ^uint64(0), random.Uint64(), random.Uint64()}[random.IntN(5)] & (1<<width - 1)
	}
	return values
}

// inBothForms runs a property on many seeds, and checks that counting sees the same work.
func inBothForms(t *testing.T, property func(e *secret.Engine, random *rand.Rand) (got Number, want []uint64)) {
	t.Helper()
	for _, narrow := range []int{0, 1 << 20} {
		for seed := range uint64(300) {
			work, err := secrettest.Run(narrow, seed, func(e *secret.Engine) {
				if got, want := property(e, rand.New(rand.NewPCG(seed, 1))); !slices.Equal(read(got), want) {
					t.Fatalf("narrow %d, seed %d: got %v, want %v", narrow, seed, read(got), want)
				}
			})
			counted := secret.Count(narrow, func(e *secret.Engine) { property(e, rand.New(rand.NewPCG(seed, 1))) })
			if err != nil || counted != work {
				t.Fatalf("narrow %d, seed %d: did %v and counted %v: %v", narrow, seed, work, counted, err)
			}
		}
	}
}

func TestSum(t *testing.T) {
	inBothForms(t, func(e *secret.Engine, random *rand.Rand) (Number, []uint64) {
		width, want := 1+random.IntN(64), make([]uint64, 1+random.IntN(9))
		terms := make([]Number, 1+random.IntN(12))
		for i := range terms {
			w := 1 + random.IntN(min(64, width+1))
			values := draw(random, len(want), w)
			terms[i] = Public(e, values, w)
			for lane, value := range values {
				want[lane] = (want[lane] + value) & (1<<width - 1)
			}
		}
		return Sum(e, width, terms...), want
	})
}

func TestSumOfLanes(t *testing.T) {
	inBothForms(t, func(e *secret.Engine, random *rand.Rand) (Number, []uint64) {
		width, sum := 1+random.IntN(64), uint64(0)
		w := 1 + random.IntN(min(64, width+1))
		values := draw(random, 1+random.IntN(1<<random.IntN(10)), w)
		for _, value := range values {
			sum += value
		}
		return SumOfLanes(e, Public(e, values, w), width), []uint64{sum & (1<<width - 1)}
	})
}

func TestNarrowSumsTakeFewLayers(t *testing.T) {
	work := secret.Count(10, func(e *secret.Engine) { Sum(e, 32, Zeros(e, 1, 30), Zeros(e, 1, 30), Zeros(e, 1, 2)) })
	if work.Layers > 7 {
		t.Errorf("took %d layers", work.Layers)
	}
}

func TestLessEqualAndSelect(t *testing.T) {
	inBothForms(t, func(e *secret.Engine, random *rand.Rand) (Number, []uint64) {
		width := 1 + random.IntN(62)
		x, y := draw(random, 9, width), draw(random, 9, width)
		a, b := Public(e, x, width), Public(e, y, width)
		below, same := Less(e, a, b), Equal(e, a, b)
		Select(e, a, below, b)
		want := make([]uint64, len(x))
		for i := range want {
			want[i] = max(x[i], y[i])<<2 | map[bool]uint64{true: 1}[x[i] < y[i]] | map[bool]uint64{true: 2}[x[i] == y[i]]
		}
		return append(Number{below, same}, a...), want
	})
}

func TestMinCarriesItsLowPlanes(t *testing.T) {
	inBothForms(t, func(e *secret.Engine, random *rand.Rand) (Number, []uint64) {
		rows, size, width := 1+random.IntN(15), 1+random.IntN(4), 1+random.IntN(9)
		values := draw(random, rows*size, width)
		want := slices.Repeat([]uint64{1 << 63}, size)
		for i := range values {
			values[i] = values[i]<<2 | values[i]%3
			want[i%size] = min(want[i%size], values[i])
		}
		return Min(e, Public(e, values, width+2), size, 2), want
	})
}

func TestLookupAndPosition(t *testing.T) {
	inBothForms(t, func(e *secret.Engine, random *rand.Rand) (Number, []uint64) {
		var hots []secret.Bits
		at, entries, size := 0, 1, 1+random.IntN(3)
		for range random.IntN(6) {
			hot := make([]byte, 1+random.IntN(4))
			value := random.IntN(len(hot))
			hot[value] = 1
			at, entries, hots = at*len(hot)+value, entries*len(hot), append(hots, e.Public(hot))
			if got := read(Position(e, hots[len(hots)-1], 2)); got[0] != uint64(value) && hots[0].Share() != nil {
				t.Fatalf("position %d, want %d", got, value)
			}
		}
		values := draw(random, entries*size, 7)
		return Lookup(e, hots, Public(e, values, 7)), values[at*size:][:size]
	})
}

func TestPrivacyRankingsAreUniform(t *testing.T) {
	const each = 300
	for size, orders := range map[int]int{2: 2, 3: 6, 4: 24} {
		seen := map[string]int{}
		_, _ = secrettest.Run(100, 1, func(e *secret.Engine) {
			for _, ranks := range Rankings(e, append(slices.Repeat([]int{size}, each*orders), 1, 7, 64, 70)) {
				if len(slices.Compact(slices.Sorted(slices.Values(read(ranks))))) != ranks.Len() {
					t.Fatalf("two of %d ranks are the same", ranks.Len())
				}
				if ranks.Len() == size {
					seen[fmt.Sprint(read(ranks))]++
				}
			}
		})
		for order, count := range seen {
			if len(seen) != orders || count < each*3/4 || count > each*5/4 {
				t.Errorf("leak: of %d orders, %s came %d times", len(seen), order, count)
			}
		}
	}
}
