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

// forecastElimination estimates a run of elimination with those of the settings that it takes.
func forecastElimination(problem *dcop.Problem, p actors.Protocol) (actors.Estimate, error) {
	return actors.Forecast(problem, actors.Options{Protocol: actors.Protocol{
		Algorithm: actors.Elimination, Threshold: p.Threshold, HideTopology: p.HideTopology, MaxMemory: p.MaxMemory, MaxWidth: p.MaxWidth,
	}})
}

// eliminationNote offers elimination in the place of a slow search.
func eliminationNote(e actors.Estimate, hidden bool) string {
	note := fmt.Sprintf("the search is likely to run long; --algorithm elimination would find the optimum in about %s with %s",
		units.Seconds(e.Seconds), units.Bytes(e.Memory))
	if !hidden {
		note += ", and shows the parties the constraint graph unless you add --hide-topology"
	}
	return note
}

// outlook is what solve knows of a run before it starts.
type outlook struct {
	notes []string // on what would be faster
}

// lookAhead also refuses an oblivious run that is past a limit, before any node is started.
func lookAhead(ctx context.Context, problem *dcop.Problem, o actors.Options) (*outlook, error) {
	ahead := &outlook{}
	var note string
	switch traits := o.Algorithm.Traits(); {
	case traits.Oblivious:
		e, err := actors.Forecast(problem, o)
		if err != nil || e.Refusal != nil {
			return nil, cmp.Or(err, e.Refusal)
		}
		note = savingNote(problem, o, e)
	case traits.Comparator:
		if searchOutlasts(ctx, problem, slowTrial) {
			if e, err := forecastElimination(problem, o.Protocol); err == nil && e.Refusal == nil {
				ahead.notes = append(ahead.notes, eliminationNote(e, o.HideTopology))
			}
		}
		note = thresholdNote(o.Protocol, len(problem.Agents))
	}
	if note != "" {
		ahead.notes = append(ahead.notes, note)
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
	lower, err := actors.Forecast(problem, o)
	if err != nil || lower.Seconds*worthwhile > e.Seconds {
		return ""
	}
	return fmt.Sprintf("the default threshold resists %d colluding parties and takes about %s; if fewer may collude, --threshold %d takes about %s",
		e.Stats.Threshold, units.Seconds(e.Seconds), o.Threshold, units.Seconds(lower.Seconds))
}
