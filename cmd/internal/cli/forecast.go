package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// A search in the clear that outlasts one of these trials is likely to be slow, or very long, in private.
const slowTrial, longTrial = 50 * time.Millisecond, time.Second

// searchOutlasts tries the search in the clear, since sizes alone do not tell how well it prunes.
// That is thousands of times as fast as in private, and more so with many parties.
func searchOutlasts(ctx context.Context, p *dcop.Problem, trial time.Duration) bool {
	const (
		few     = 5  // 10^few assignments are quick even if nothing is pruned
		parties = 20 // past this many, the trial shrinks as a comparison's cost grows
	)
	if log10Assignments(p) <= few {
		return false
	}
	slower := time.Duration(max(1, len(p.Agents)*len(p.Agents)/(parties*parties)))
	limited, cancel := context.WithTimeout(ctx, max(trial/slower, longTrial/40))
	defer cancel()
	_, err := p.SolvePlain(limited)
	return errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil
}

func log10Assignments(p *dcop.Problem) (sum float64) {
	for _, v := range p.Variables {
		sum += math.Log10(float64(len(v.Domain)))
	}
	return math.Round(sum*100) / 100
}

// usable keeps those of the settings that an algorithm has a use for.
func usable(p actors.Protocol, algorithm actors.Algorithm) actors.Options {
	kept, traits := actors.Protocol{Algorithm: algorithm, Threshold: p.Threshold, HideTopology: p.HideTopology}, algorithm.Traits()
	if traits.Oblivious {
		kept.MaxMemory = p.MaxMemory
	}
	if traits.Eliminates {
		kept.MaxWidth = p.MaxWidth
	}
	if traits.Inexact {
		kept.Sweeps, kept.MaxDegree = p.Sweeps, p.MaxDegree
	}
	return actors.Options{Protocol: kept}
}

// insteadNote offers elimination in the place of a slow search, or else annealing. It is empty if neither fits.
func insteadNote(problem *dcop.Problem, p actors.Protocol) string {
	for _, offer := range []struct {
		algorithm actors.Algorithm
		text      string
	}{
		{actors.Elimination, "--algorithm elimination would find the optimum"},
		{actors.Anneal, "elimination does not fit, but --algorithm anneal (which auto would choose) would look for a good assignment, not proven optimal,"},
	} {
		e, err := actors.Forecast(problem, usable(p, offer.algorithm))
		if err != nil || e.Refusal != nil {
			continue
		}
		note := fmt.Sprintf("the search is likely to run long; %s in about %s with %s", offer.text, units.Seconds(e.Seconds), units.Bytes(e.Memory))
		if !p.HideTopology {
			note += ", and shows the parties the constraint graph unless you add --hide-topology"
		}
		return note
	}
	return ""
}

// outlook is what solve knows of a run before it starts.
type outlook struct {
	notes []string // on what would be faster
	// sweeps is not zero if the default would not end within the timeout.
	sweeps int
}

func (ahead *outlook) note(text string) {
	if text != "" {
		ahead.notes = append(ahead.notes, text)
	}
}

// lookAhead also refuses an oblivious run that is past a limit, before any node is started.
func lookAhead(ctx context.Context, problem *dcop.Problem, o actors.Options, b budget) (*outlook, error) {
	ahead := &outlook{}
	switch traits := o.Algorithm.Traits(); {
	case traits.Oblivious:
		e, err := actors.Forecast(problem, o)
		if err != nil || e.Refusal != nil {
			return nil, cmp.Or(err, e.Refusal)
		}
		ahead.note(savingNote(problem, o, e))
		if err := ahead.fit(problem, o, e, b); err != nil {
			return nil, err
		}
	case traits.Comparator:
		if searchOutlasts(ctx, problem, slowTrial) {
			ahead.note(insteadNote(problem, o.Protocol))
		}
		ahead.note(thresholdNote(o.Protocol, len(problem.Agents)))
	}
	return ahead, nil
}

// thresholdNote says when the default threshold is what makes a search slow.
func thresholdNote(p actors.Protocol, parties int) string {
	const slow = 13
	if threshold := min((parties-1)/2, 127); p.Threshold == 0 && threshold >= slow {
		return fmt.Sprintf("the default threshold resists %d colluding parties, and the work grows with its square; "+
			"if fewer may collude, --threshold 3 is far faster", threshold)
	}
	return ""
}

// savingNote says what a lower threshold would save, if the default makes an oblivious run slow.
func savingNote(problem *dcop.Problem, o actors.Options, e actors.Estimate) string {
	const slowSeconds, worthwhile = 10, 1.5
	if o.Threshold != 0 || e.Stats.Threshold == 1 || e.Seconds < slowSeconds {
		return ""
	}
	if o.Threshold = 3; e.Stats.Threshold <= 2*o.Threshold {
		o.Threshold = e.Stats.Threshold / 2
	}
	o.Sweeps = e.Stats.Sweeps // auto would spend what it saves on more of them
	lower, err := actors.Forecast(problem, o)
	if err != nil || lower.Seconds*worthwhile > e.Seconds {
		return ""
	}
	note := fmt.Sprintf("the default threshold resists %d colluding parties and takes about %s; if fewer may collude, --threshold %d takes about %s",
		e.Stats.Threshold, units.Seconds(e.Seconds), o.Threshold, units.Seconds(lower.Seconds))
	if lower.Stats.Sweeps > 0 {
		note += " for the same " + plural(int64(lower.Stats.Sweeps), "sweep")
	}
	return note
}
