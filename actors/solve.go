// Package actors solves a distributed constraint optimisation problem privately, with PC-SyncBB
// (Tassa, Grinshpoun and Yanai, IJCAI 2019) on Proto.Actor.
//
// # Security
//
// Parties follow the protocol (semi-honest), and at most Protocol.Threshold of them pool what
// they see. They then learn the public values, their own part of the answer, and one bit for
// each comparison. Solve is given the whole problem, so it keeps nothing from its caller.
package actors

import (
	"context"
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Solve runs every party of a problem in this process, each with only its own view.
// With fewer than three agents it adds helper parties, which own nothing.
//
// When ctx ends first, the result has the best assignment so far and the error is nil.
// A problem or a setting that cannot be used gives an *OptionError.
func Solve(ctx context.Context, problem *dcop.Problem, options Options) (*Result, error) {
	return solve(ctx, problem, options, hooks{})
}

func solve(ctx context.Context, problem *dcop.Problem, options Options, h hooks) (*Result, error) {
	configs, order, err := configureAll(problem, options)
	if err != nil {
		return nil, &OptionError{err}
	}
	reports, err := runLocal(ctx, configs, options, h)
	if err != nil {
		return nil, err
	}
	result := &Result{Status: status(ctx, reports[0].Outcome), Stats: sumStats(configs[0], reports)}
	if reports[0].Values != nil {
		result.Assignment = make([]int, len(problem.Variables))
		for _, report := range reports {
			for level, value := range report.Values {
				result.Assignment[order[level]] = value
			}
		}
	}
	return result, nil
}

// Describe returns the Parties, Threshold and Bits that Solve would use, or the error with which it would refuse.
func Describe(problem *dcop.Problem, options Options) (Stats, error) {
	configs, _, err := configureAll(problem, options)
	if err != nil {
		return Stats{}, &OptionError{err}
	}
	return sumStats(configs[0], []*party.Done{{}}), nil
}

// configureAll prepares every party, and returns the variable at each level.
func configureAll(problem *dcop.Problem, options Options) ([]party.Config, []int, error) {
	if err := problem.Validate(); err != nil {
		return nil, nil, err
	}
	problem = withHelpers(problem)
	protocol, err := options.resolve(len(problem.Agents))
	if err != nil {
		return nil, nil, err
	}
	order, err := options.Order.of(problem)
	if err != nil {
		return nil, nil, err
	}
	views, err := problem.Views(order)
	if err != nil {
		return nil, nil, err
	}
	for _, view := range views {
		protocol.Width = min(protocol.Width, max(1, roundEntries/search.NodeEntries(view)))
	}
	configs := make([]party.Config, len(views))
	for i, view := range views {
		if configs[i], err = configure(view, protocol); err != nil {
			return nil, nil, err
		}
	}
	return configs, order, nil
}

// withHelpers returns the problem with at least three agents, the fewest that have an honest majority.
func withHelpers(problem *dcop.Problem) *dcop.Problem {
	padded := *problem
	padded.Agents = slices.Clone(problem.Agents)
	for i := 1; len(padded.Agents) < 3; i++ {
		if name := fmt.Sprint("helper", i); !slices.Contains(padded.Agents, name) {
			padded.Agents = append(padded.Agents, name)
		}
	}
	return &padded
}
