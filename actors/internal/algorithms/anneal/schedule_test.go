package anneal

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/oblivioustest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func TestAScaleCountsOnlyTablesWithAGap(t *testing.T) {
	p := oblivioustest.Dense(rand.New(rand.NewPCG(1, 0)), 2, 2, 2, 2, 2)
	p.Constraints[0].Costs = []dcop.Cost{3, dcop.Forbidden, 3, 3} // on the first two variables
	c := oblivioustest.Split(t, p)
	s := newShape(c.Public, algorithm.Settings{})
	for party, want := range []int{3, 3, 4, 4, 4} {
		if got := newOwner(c.Public, party, c.Tables[party], s.format, s.size).scales[party].tables; got != want {
			t.Errorf("variable %d has %d tables with a gap, want %d", party, got, want)
		}
	}
}

func TestACoolingFollowsTheScale(t *testing.T) {
	s := newSchedule(100, 400, 0)
	// cold counts the sweeps at a tenth of the mean gap or less.
	cold := func(c scale) (sweeps int) {
		for sweep, before := 0, math.Inf(1); sweep < s.sweeps; sweep++ {
			now := s.temperature(sweep, c)
			if !(now > 0 && now <= before) {
				t.Fatalf("%+v: the temperature goes from %v to %v at sweep %d", c, before, now, sweep)
			}
			if before = now; now <= c.mean/10 {
				sweeps++
			}
		}
		return sweeps
	}
	for _, tables := range []int{0, 1, 9, 1000} {
		if even, uneven := cold(scale{small: 1e5, mean: 1e6, tables: tables}), cold(scale{small: 1, mean: 1e6, tables: tables}); uneven < max(2*even, s.sweeps/3) {
			t.Errorf("with %d tables, small gaps get %d cold sweeps and even ones %d", tables, uneven, even)
		}
	}
	few, many := s.temperature(0, scale{small: 10, mean: 50, tables: 4}), s.temperature(0, scale{small: 10, mean: 50, tables: 36})
	if math.Abs(many/few-3) > 0.01 {
		t.Errorf("nine times the tables start %.2f times as hot, want 3", many/few)
	}
}
