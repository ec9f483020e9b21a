package wcsp

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// syntax is how a format spells the parameters of a function, which both give in the same order.
type syntax interface {
	// field passes the name of a parameter.
	field(name string)
	// list calls item for each member of a list of any length.
	list(what string, item func())
	// group calls members for a run of known length.
	group(members func())
	// readCost reads a cost in the network's units.
	readCost(what string) int64
}

// readKeyword reads the parameters of a function that is given by a keyword, and adds its tables.
func (n *network) readKeyword(s syntax, f function, keyword string) {
	_, compares := comparisons[keyword]
	switch {
	case n.err != nil:
	case len(f.scope) == 0:
		n.failf("the cost function %s has no variable; give it at fewest one", draft.Quote(keyword))
	case compares || keyword == "disj":
		n.readArithmetic(s, f, keyword)
	case keyword == "salldiff":
		n.readAlldiff(s, f)
	case keyword == "wamong":
		n.readAmong(s, f)
	case keyword == "wsum":
		n.readSum(s, f)
	case keyword == "wregular":
		n.readRegular(s, f)
	case keyword == "knapsack":
		n.readKnapsack(s, f)
	default:
		n.failf("the global cost function %s is not supported; list its costs as a table, or use salldiff, wamong, wsum, wregular or knapsack",
			draft.Quote(keyword))
	}
}

// comparisons says by how much a difference fails to compare with zero.
var comparisons = map[string]func(difference int64) int64{
	">=": func(d int64) int64 { return -d },
	">":  func(d int64) int64 { return 1 - d },
	"<=": func(d int64) int64 { return d },
	"<":  func(d int64) int64 { return d + 1 },
	"=":  func(d int64) int64 { return max(d, -d) },
}

func (n *network) readArithmetic(s syntax, f function, keyword string) {
	if len(f.scope) != 2 {
		n.failf("the cost function %s needs two variables; correct its scope", draft.Quote(keyword))
	}
	if excess, compares := comparisons[keyword]; compares {
		offset, tolerance := int64(n.integer("the constant of a comparison")), n.natural("the tolerance of a comparison")
		n.tabulate(f, f.scope, func(v []int) int64 {
			if e := excess(int64(v[0]-v[1]) - offset); e <= tolerance {
				return max(e, 0)
			}
			return infinite
		})
		return
	}
	afterX, afterY := n.integer("the first gap of disj"), n.integer("the second gap of disj")
	penalty := s.readCost("the penalty of disj")
	n.tabulate(f, f.scope, func(v []int) int64 {
		if v[0] >= v[1]+afterY || v[1] >= v[0]+afterX {
			return 0
		}
		return penalty
	})
}

// readMetric reads the two parameters that say how a violation is measured, and what one costs.
func (n *network) readMetric(s syntax, metrics ...string) (metric string, unit int64) {
	s.field("metric")
	if metric = string(n.word("the metric")); !slices.Contains(metrics, metric) {
		n.failf("the metric %s is unknown; use %s, %s or %s", draft.Quote(metric), metrics[0], metrics[1], metrics[2])
	}
	s.field("cost")
	if unit = s.readCost("the cost of a violation"); unit < 0 {
		n.failf("a violation would improve the total, which toulbar2 does not allow; change the sign of its cost")
	}
	return metric, max(unit, 0)
}

// readPenalty returns the cost of missing by some gap. Even a hard miss only costs what the file says.
func (n *network) readPenalty(s syntax) func(gap int64) int64 {
	metric, unit := n.readMetric(s, "hard", "lin", "quad", "var")
	return func(gap int64) int64 {
		switch gap = max(gap, 0); metric {
		case "hard":
			return times(unit, min(gap, 1))
		case "quad":
			return times(unit, times(gap, gap))
		default:
			return times(unit, gap)
		}
	}
}

// addSum adds a function of the sum of what each variable's value counts for.
func (n *network) addSum(f function, counts func(value int) int64, cost func(sum int64) int64) {
	if n.err != nil {
		return
	}
	n.addLayers(f, n.unfold(f, machine{
		reads: slices.Sorted(slices.Values(f.scope)),
		step:  func(_ int, sum int64, value int, move func(next, cost int64)) { move(sum+counts(value), 0) },
		end:   cost,
	}))
}

func (n *network) readAmong(s syntax, f function) {
	penalty, counts := n.readPenalty(s), map[int]int64{}
	s.field("values")
	s.list("values", func() { counts[n.index("a value of wamong", draft.MaxDomain)] = 1 })
	s.field("min")
	fewest := n.natural("the lower bound of wamong")
	s.field("max")
	most := n.natural("the upper bound of wamong")
	n.addSum(f, func(value int) int64 { return counts[value] }, func(count int64) int64 { return penalty(max(fewest-count, count-most)) })
}

func (n *network) readSum(s syntax, f function) {
	penalty := n.readPenalty(s)
	s.field("comparator")
	comparator := string(n.word("the comparator of wsum"))
	gap := comparisons[comparator]
	switch {
	case comparator == "==":
		gap = comparisons["="]
	case comparator == "!=":
		gap = func(d int64) int64 { return 1 - max(d, -d) }
	case comparator == "=" || gap == nil:
		n.failf("the comparator %s is unknown; use ==, !=, <, <=, > or >=", draft.Quote(comparator))
	}
	s.field("to")
	target := int64(n.integer("the right-hand side of wsum"))
	n.addSum(f, func(value int) int64 { return int64(value) }, func(sum int64) int64 { return penalty(gap(sum - target)) })
}
