package oblivious

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// anyNumber stands for Public.TablesPerLevel, which a run on secret bits has no use for.
const anyNumber = 1 << 30

// RoundBounds is for an operator who has all views. It gives them bounds on each level, each table and
// each party's private tables, all one below a power of two, in place of the public values that would count constraints.
func RoundBounds(views []dcop.View) {
	levels, parties := views[0].Public.Levels, dcop.Cost(len(views))
	spans := make([]dcop.Cost, len(levels))
	var widest dcop.Cost
	for _, view := range views {
		byScope := map[string]dcop.Cost{}
		for i, t := range slices.Concat(view.Tables, view.Private) {
			private, end := i >= len(view.Tables), t.Scope[len(t.Scope)-1]
			if !private && levels[end].Owner != view.Party {
				continue
			}
			key, own := fmt.Sprint(private, t.Scope), span(t.Costs)
			byScope[key] += own
			if widest = max(widest, byScope[key]); !private {
				spans[end] += own
			}
		}
	}
	roundUp := func(c dcop.Cost) dcop.Cost { return 1<<bits.Len64(uint64(max(1, c))) - 1 }
	level, private := roundUp(slices.Max(spans)), views[0].Public.PrivateSpan
	if private > 0 {
		private = roundUp(private)
	}
	for i := range views {
		public := &views[i].Public
		public.Infinity, public.TablesPerLevel, public.TableSpan, public.PrivateSpan = roundUp(public.Infinity), anyNumber, roundUp(widest), private
		if n := dcop.Cost(len(levels)); level <= (1<<62)/n && private <= (1<<62-n*level)/parties {
			public.LevelSpan, public.Infinity = level, n*level+parties*private+1
		}
	}
}

func span(costs []dcop.Cost) dcop.Cost {
	var low, high dcop.Cost
	for _, cost := range costs {
		if cost != dcop.Forbidden {
			low, high = min(low, cost), max(high, cost)
		}
	}
	return high - low
}

// Bound returns the public bound on the table with a scope. Its group is its last level, or its holder's mark.
func Bound(public *dcop.Public, scope []int) bucket.Bound {
	group, limit := scope[len(scope)-1], func(group int) uint64 {
		if group >= len(public.Levels) {
			return uint64(public.PrivateSpan)
		}
		return uint64(public.LevelSpan)
	}
	if public.LevelSpan == 0 {
		group, limit = 0, func(int) uint64 { return uint64(public.Infinity - 1) }
	}
	own := limit(group)
	if public.TableSpan > 0 {
		own = min(own, uint64(public.TableSpan))
	}
	return bucket.InGroup(own, group, limit)
}
