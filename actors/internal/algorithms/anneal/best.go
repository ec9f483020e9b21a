package anneal

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// keyWidths returns the planes of the best assignment's cost, and of its count of broken constraints.
func (a *annealer) keyWidths(public *dcop.Public) (cost, broken int) {
	if a.bans {
		broken = number.Width(uint64(len(a.tables)))
	}
	return number.Width(uint64(public.Infinity - 1)), broken
}

// forget says that there is no best assignment yet.
func (a *annealer) forget(e *secret.Engine, public *dcop.Public) {
	cost, broken := a.keyWidths(public)
	a.bestKey = append(number.Zeros(e, 1, cost+broken), e.Public([]byte{1}))
}

// keepIfBest totals the current assignment exactly. It becomes the best if it breaks fewer constraints, or as many at a lower cost.
func (a *annealer) keepIfBest(e *secret.Engine, public *dcop.Public) {
	e.Scratch(func(e *secret.Engine) {
		if a.look != nil {
			a.look(e, nil, true)
		}
		// Half of the axes are fixed at a time, which takes fewer gates than joining all one-hots.
		planes := a.width + 1
		entries := e.Zeros(len(a.tables) * planes)
		first, second := make([]lookup, len(a.tables)), make([]lookup, len(a.tables))
		for i, t := range a.tables {
			hots := make([]secret.Bits, len(t.Axes))
			for j, axis := range t.Axes {
				hots[j] = a.values[axis.Variable]
			}
			half := len(hots) / 2
			first[i] = lookup{hots[:half], t.byEntry, e.Zeros(bucket.Entries(t.Axes[half:]) * planes)}
			second[i] = lookup{hots[half:], first[i].out, entries.Row(i, planes)}
		}
		a.lookUp(e, first)
		a.lookUp(e, second)
		byPlane := e.Spread(entries, e.Layout(secret.Stride{Size: planes, Step: 1}, secret.Stride{Size: len(a.tables), Step: planes}))
		all := number.Cut(&byPlane, len(a.tables), planes)

		cost, broken := a.keyWidths(public)
		sums := make([]number.Number, 1+min(1, broken))
		e.Parallel(len(sums), func(e *secret.Engine, i int) {
			sums[i] = number.SumOfLanes(e, []number.Number{all[:a.width], all[a.width:]}[i], []int{cost, broken}[i])
		})
		key := slices.Concat(sums...).Widen(e, len(a.bestKey))
		number.Select(e, append(number.Number{a.best}, a.bestKey...), number.Less(e, key, a.bestKey), append(number.Number{a.current}, key...))
	})
}

// answer is the best assignment. There must be one.
func (a *annealer) answer(e *secret.Engine, public *dcop.Public, revealTotal bool) oblivious.Answer {
	cost, broken := a.keyWidths(public)
	values := a.split(a.best)
	for l, level := range public.Levels {
		values[l] = values[l].Slice(0, level.Size)
	}
	total := bucket.Table{Cost: a.bestKey[:cost].Clone(e), Forbidden: a.bestKey[cost : cost+broken]}
	return oblivious.NewAnswer(e, public, revealTotal, values, []bucket.Table{total}, a.shifts)
}

// state lists all that changes from sweep to sweep.
func (a *annealer) state() []secret.Bits {
	return append([]secret.Bits{a.current, a.best}, a.bestKey...)
}
