// Package actors solves a distributed constraint optimisation problem privately, on Proto.Actor.
// An [Algorithm] says how: by elimination, which is exact and needs a narrow graph; by annealing,
// which takes any graph and proves nothing; or, by default, with the branch and bound of PC-SyncBB
// (Tassa, Grinshpoun and Yanai, IJCAI 2019).
//
// [Solve] runs all parties in this process. [Party.Spawn] runs one, in the caller's actor system.
//
// # Security
//
// Parties follow the protocol (semi-honest), and at most Protocol.Threshold of them pool what
// they see. They then learn the public values, their own part of the answer, whether a solution was
// found and, unless the topology is hidden, who shares a constraint. Elimination and annealing open
// no comparison of costs. PC-SyncBB opens each one, and from those bits one party that picks its inputs
// to that end can read exact differences between others' costs. See docs/privacy.md for the full list.
// Solve is given the whole problem, so it keeps nothing from its caller.
package actors

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Solve runs every party of a problem in this process, each with only its own view.
// With fewer than three agents it adds helper parties, which own nothing. With the threshold
// AllButOne it adds one only to a lone agent.
//
// When ctx ends first, the result has the best assignment so far and the error is nil.
// A problem or a setting that cannot be used gives an *OptionError.
func Solve(ctx context.Context, problem *dcop.Problem, options Options) (*Result, error) {
	return solve(ctx, problem, options, hooks{})
}

func solve(ctx context.Context, problem *dcop.Problem, options Options, h hooks) (*Result, error) {
	began := time.Now()
	parties, order, err := Split(problem, options)
	if err != nil {
		return nil, err
	}
	t, err := parties[0].terms()
	if err != nil {
		return nil, &OptionError{err}
	}
	var configs []party.Config
	defer func() {
		for _, c := range configs {
			if c.State != nil {
				c.State.Close()
			}
		}
	}()
	for _, p := range parties {
		if ctx.Err() != nil && len(configs) > 0 && time.Since(began) > grace {
			return &Result{Status: Ending(ctx), Stats: blankResult(configs[0]).Stats}, nil
		}
		p.Unchecked = true
		c, err := t.configure(p)
		if err != nil {
			return nil, &OptionError{err}
		}
		configs = append(configs, c)
	}
	results, err := runLocal(ctx, configs, options, h)
	if err != nil {
		return nil, err
	}
	result, err := Merge(results, order)
	if err == nil && result.Status == Stopped {
		result.Status = Ending(ctx)
	}
	result.ApplyBound(problem)
	return result, err
}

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

// Merge is the second half of Solve. It takes the result of every party, in any order, and the
// order that Split gave. If parties failed, it returns the error that the others followed from.
func Merge(results []*PartyResult, order []int) (*Result, error) {
	if err := firstCause(results); err != nil {
		return nil, err
	}
	if len(results) == 0 || len(results) != results[0].Stats.Parties {
		return nil, errors.New("some parties' results are missing")
	}
	merged := &Result{Status: results[0].Status, Stats: results[0].Stats}
	if results[0].Values != nil {
		merged.Assignment = make([]int, len(order))
	}
	for i, r := range results {
		for level, value := range r.Values {
			if level < 0 || level >= len(merged.Assignment) {
				return nil, fmt.Errorf("the result of party %q does not fit the order", r.Name)
			}
			merged.Assignment[order[level]] = value
		}
		if i > 0 {
			// In a baseline, not every party sees all of these.
			merged.Stats.Comparisons = max(merged.Stats.Comparisons, r.Stats.Comparisons)
			merged.Stats.Rounds = max(merged.Stats.Rounds, r.Stats.Rounds)
			merged.Stats.Improvements = max(merged.Stats.Improvements, r.Stats.Improvements)
			merged.Stats.AndGates = max(merged.Stats.AndGates, r.Stats.AndGates)
			merged.Stats.Messages += r.Stats.Messages
			merged.Stats.Bytes += r.Stats.Bytes
			merged.Stats.Offline += r.Stats.Offline
			merged.Stats.Online += r.Stats.Online
			merged.Stats.SimulatedOffline = max(merged.Stats.SimulatedOffline, r.Stats.SimulatedOffline)
			merged.Stats.SimulatedOnline = max(merged.Stats.SimulatedOnline, r.Stats.SimulatedOnline)
		}
	}
	return merged, nil
}

// firstCause prefers a party's own error to its news of another's, and the earliest news to the rest.
func firstCause(results []*PartyResult) (news error) {
	for _, r := range results {
		var peer *PeerError
		switch {
		case r.Err == nil:
		case !errors.As(r.Err, &peer) && !errors.Is(r.Err, party.ErrVeto):
			return fmt.Errorf("party %q: %w", r.Name, r.Err)
		case news == nil:
			news = r.Err
		}
	}
	return news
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
