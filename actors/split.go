package actors

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"path/filepath"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Split is the first half of Solve, for callers that spawn the parties themselves. It returns
// every party, helpers included, and the variable at each level. Its errors are *OptionError.
func Split(problem *dcop.Problem, options Options) (parties []Party, order []int, err error) {
	parties, order, d, err := split(problem, options)
	if err = cmp.Or(err, d.Refusal); err != nil {
		return nil, nil, &OptionError{err}
	}
	return parties, order, nil
}

func split(problem *dcop.Problem, options Options) (_ []Party, _ []int, d algorithm.Description, err error) {
	if err := problem.Validate(); err != nil {
		return nil, nil, d, err
	}
	problem = withHelpers(problem, options.Threshold)
	a, settings, err := options.resolve(len(problem.Agents))
	if err != nil {
		return nil, nil, d, err
	}
	if settings.HideTopology && options.Order == DegreeOrder {
		return nil, nil, d, errors.New("the order by degree shows some of the topology; use the file's order to hide it")
	}
	order, err := options.Order.of(problem)
	if err != nil {
		return nil, nil, d, err
	}
	views, err := problem.Views(order)
	if err != nil {
		return nil, nil, d, err
	}
	var infinity dcop.Cost
	if options.PaperBound {
		infinity = paperInfinity(problem)
	}
	for i := range views {
		views[i].Public.Infinity = max(views[i].Public.Infinity, infinity)
	}
	if settings, err = a.Publish(views, settings); err != nil {
		return nil, nil, d, err
	}
	if d, err = describe(a, views, settings); err != nil {
		return nil, nil, d, err
	}
	parties := make([]Party, len(views))
	for i, view := range views {
		parties[i] = Party{View: view, Protocol: protocolOf(settings), Latency: options.Latency}
		if options.StateDir != "" {
			parties[i].StateDir = filepath.Join(options.StateDir, fmt.Sprint("party-", i))
		}
	}
	return parties, order, d, nil
}

// withHelpers returns the problem with at least three agents, the fewest that have an honest majority,
// or two if none is wanted.
func withHelpers(problem *dcop.Problem, threshold int) *dcop.Problem {
	padded, fewest := *problem, 3
	if threshold == AllButOne {
		fewest = 2
	}
	padded.Agents = slices.Clone(problem.Agents)
	for i := 1; len(padded.Agents) < fewest; i++ {
		if name := fmt.Sprint("helper", i); !slices.Contains(padded.Agents, name) {
			padded.Agents = append(padded.Agents, name)
		}
	}
	return &padded
}

// describe is for an operator, who knows the scopes of all tables.
func describe(a algorithm.Algorithm, views []dcop.View, s algorithm.Settings) (algorithm.Description, error) {
	all := [][]int{}
	for _, view := range views {
		for _, t := range slices.Concat(view.Tables, view.Private) {
			all = append(all, t.Scope)
		}
	}
	slices.SortFunc(all, slices.Compare)
	return a.Describe(views[0].Public, slices.CompactFunc(all, slices.Equal), s)
}

// paperInfinity returns the paper's q∞, or a number that is too large to use.
func paperInfinity(problem *dcop.Problem) dcop.Cost {
	const tooLarge = 1 << 62
	n := uint64(len(problem.Variables))
	q := uint64(1)
	for _, c := range problem.Constraints {
		for _, cost := range c.Costs {
			for cost != dcop.Forbidden && q < uint64(max(cost, -cost)) {
				q *= 10
			}
		}
	}
	if high, low := bits.Mul64(n*(n-1)/2, q); high == 0 && low < tooLarge {
		return dcop.Cost(low + 1)
	}
	return tooLarge
}
