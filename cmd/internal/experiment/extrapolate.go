package experiment

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const (
	// leastComparisons is how many a run must have made for its pace to count as measured.
	leastComparisons = 20
	// countOrders is how many random orders of values a count is the mean of, unless
	// they pass countEnough comparisons between them.
	countOrders = 20
	countEnough = 5_000_000
)

// landmark is a moment of a search after its start-up.
type landmark struct {
	Wall        time.Duration
	Comparisons int64
}

// papersSearch reports whether each comparison is a round of its own, in a search that paperComparisons can follow.
func papersSearch(o actors.Options) bool {
	return o.Algorithm.Traits().Comparator && o.Width == 1 && o.Bounds == actors.NoBounds && o.Order != actors.DegreeOrder && o.Beam == 0
}

// extrapolate estimates the whole of the paper's search, if it was cut off: its time per comparison
// so far, times the comparisons that it needs. The pace in wall time is that since the landmark,
// so that the making of keys counts once however short the cutoff is.
func extrapolate(ctx context.Context, problem *dcop.Problem, o actors.Options, from landmark, row *Row) {
	if !papersSearch(o) || row.Comparisons < leastComparisons {
		return
	}
	count := paperComparisons(ctx, problem)
	if count <= row.Comparisons {
		return
	}
	factor := float64(count) / float64(row.Comparisons)
	row.ExtrapolatedComparisons, row.ExtrapolatedOnline, row.ExtrapolatedOffline = count, factor*row.Online, factor*row.Offline
	if since := row.Comparisons - from.Comparisons; from.Comparisons > 0 && since >= leastComparisons/2 {
		row.ExtrapolatedWall = row.Wall + float64(count-row.Comparisons)*(row.Wall-from.Wall.Seconds())/float64(since)
	}
}

// paperComparisons runs Algorithm 1 in the clear, and returns its mean number of comparisons.
// It returns 0 if ctx ends first, or if the solver would first have to shift the problem's costs.
func paperComparisons(ctx context.Context, problem *dcop.Problem) int64 {
	if problem.Objective != dcop.Minimize || problem.Constant < 0 {
		return 0
	}
	c := counter{problem: problem, random: rand.New(rand.NewPCG(1, 1))}
	c.ending = make([][]dcop.Constraint, len(problem.Variables))
	for _, constraint := range problem.Constraints {
		if slices.Min(constraint.Costs) < 0 {
			return 0
		}
		last := slices.Max(constraint.Scope)
		c.ending[last] = append(c.ending[last], constraint)
	}
	c.current = make([]int, len(problem.Variables))
	for _, v := range problem.Variables {
		c.orders = append(c.orders, c.random.Perm(len(v.Domain)))
	}
	var runs int64
	for ; runs < countOrders && c.comparisons < countEnough; runs++ {
		if c.bound = dcop.Forbidden; problem.Cap != nil {
			c.bound = *problem.Cap
		}
		if c.extend(ctx, 0, problem.Constant); ctx.Err() != nil {
			return 0
		}
	}
	return c.comparisons / runs
}

type counter struct {
	problem     *dcop.Problem
	random      *rand.Rand
	ending      [][]dcop.Constraint // by the last variable of their scope
	orders      [][]int
	current     []int
	bound       dcop.Cost
	comparisons int64
}

// extend compares every value of variable v, in a random order, with the bound.
func (c *counter) extend(ctx context.Context, v int, sum dcop.Cost) {
	if v == len(c.current) {
		c.bound = sum
		return
	}
	if ctx.Err() != nil {
		return
	}
	order := c.orders[v]
	c.random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	for _, c.current[v] = range order {
		c.comparisons++
		if next := c.add(v, sum); next < c.bound {
			c.extend(ctx, v+1, next)
		}
	}
}

func (c *counter) add(v int, sum dcop.Cost) dcop.Cost {
	for _, constraint := range c.ending[v] {
		entry := 0
		for _, u := range constraint.Scope {
			entry = entry*len(c.problem.Variables[u].Domain) + c.current[u]
		}
		if constraint.Costs[entry] == dcop.Forbidden {
			return dcop.Forbidden
		}
		sum += constraint.Costs[entry]
	}
	return sum
}
