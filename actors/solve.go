package actors

import (
	"context"
	"time"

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
