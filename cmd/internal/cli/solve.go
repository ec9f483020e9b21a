package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/reading"
)

// solveCommand holds the flags of "solve".
type solveCommand struct {
	options  actors.Options
	venue    venue
	preset   string
	timeout  time.Duration
	json     bool
	logLevel zerolog.Level
}

func newSolve() *cobra.Command {
	var s solveCommand
	cmd := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Run every agent of a problem and print the best assignment",
		Long: `Solve reads a problem in pyDCOP's YAML, XCSP, WCSP or CFN, runs all its agents, by
default in this process, and prints the best assignment. Several YAML files are
read as parts of one problem, and "-" is standard input.
Ctrl-C or a timeout prints the best assignment found so far; elimination has none
until it ends. Annealing fits its sweeps to the timeout, unless you give them.

Whoever runs it sees the whole problem. To keep costs from each other, parties
run "pcsyncbb agent" on their own machines: see docs/deployment.md.

Exit codes: 0 optimal, or with annealing feasible; 1 the run failed; 2 bad input
or usage; 3 infeasible; 4 timed out, stopped, or unsolved by annealing.`,
		Example: `  pcsyncbb solve configs/meetings.yaml
  pcsyncbb solve --json --timeout 30s problem.yaml
  pcsyncbb solve --algorithm elimination problem.yaml
  pcsyncbb solve --algorithm auto problem.yaml   # anneals if that would be slow
  pcsyncbb solve --preset paper problem.yaml   # the algorithm as published: far slower`,
		Args: needProblem,
		RunE: action(s.run),
	}
	cmd.Flags().BoolVar(&s.json, "json", false, "print the answer as JSON, with pyDCOP's keys")
	cmd.Flags().Var((*limit)(&s.timeout), "timeout", "stop after this long, such as 30s or 5m (default no limit)")
	cmd.Flags().StringVar(&s.options.StateDir, "state-dir", "", "keep checkpoints in this `DIR`; the same command then resumes")
	addProtocolFlags(cmd, &s.options.Protocol)
	addLatencyFlag(cmd, &s.options.Latency)
	addSearchFlags(cmd, &s.options.Protocol)
	addWords(cmd, "order", "order of the variables; degree is often faster, but shows some of the topology",
		&s.options.Order, actors.FileOrder, actors.DegreeOrder)
	s.venue.addFlags(cmd)
	addWords(cmd, "preset", "defaults for the other options; paper is the algorithm as published", &s.preset, "default", "paper")
	addAlgorithmFlags(cmd, &s.options.Protocol, actors.Algorithms())
	addLogFlag(cmd, &s.logLevel)
	groupFlags(cmd, []string{"algorithm", "timeout", "json", "threshold", "hide-topology"},
		flagGroup{"Where and how it runs", []string{"state-dir", "nodes", "cluster", "spread", "latency"}})
	return cmd
}

func (s *solveCommand) run(cmd *cobra.Command, files []string) error {
	start := time.Now()
	if err := refuseIdleFlags(cmd, s.options.Algorithm); err != nil {
		return err
	}
	s.applyPreset(cmd.Flags().Changed)
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	if s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, start.Add(s.timeout))
		defer cancel()
	}

	never := func() bool { return false }
	options := s.options // an abandoned load or look goes on reading them
	problem, err := promptly(ctx, never, func() (*dcop.Problem, error) { return reading.ForSolve(files, options) })
	if errors.Is(err, errAbandoned) {
		return s.finish(cmd.OutOrStdout(), s.answer(&dcop.Problem{}, &actors.Result{Status: actors.Ending(ctx)}, nil, start))
	} else if err != nil {
		return badInput(err)
	}
	warn(cmd.ErrOrStderr(), problem.Warnings)
	inexact := options.Algorithm.Traits().Inexact
	// What is stored opens only with the sweeps that it was made with.
	ahead, err := promptly(ctx, func() bool { return inexact && options.StateDir != "" }, func() (*outlook, error) {
		return lookAhead(ctx, problem, options, budget{s.timeout, options.Latency, s.venue != venue{}})
	})
	if errors.Is(err, errAbandoned) {
		ahead = &outlook{} // the run then ends at once, with whatever is stored
	} else if err != nil {
		return err
	}
	s.options.Sweeps = cmp.Or(s.options.Sweeps, ahead.sweeps)

	stderr := newConsole(cmd.ErrOrStderr())
	log := stderr.logger(s.logLevel)
	for _, note := range ahead.notes {
		log.Warn().Msg(note)
	}
	if s.options.Order == actors.DegreeOrder {
		log.Warn().Msg("the order by degree is public: it shows every party which variables have many constraints, " +
			"and which are likely to be neighbours")
	}
	if s.options.Beam > 0 {
		log.Warn().Msg("the beam search shows every party which of some partial assignments cost less")
	}
	if caveat := s.options.Algorithm.Traits().Caveat; caveat != "" {
		log.Warn().Msg(caveat)
	}
	progress, stopProgress := showProgress(stderr, log)
	var found atomic.Bool
	s.options.Logger, s.options.Progress = &log, func(p actors.Progress) {
		if progress(p); p.Improvements > 0 || inexact && p.Total > 0 {
			found.Store(true)
		}
	}
	// Nodes and checkpoints need an orderly end, and an assignment is worth the wait.
	needed := func() bool { return found.Load() || s.options.StateDir != "" || s.venue != venue{} }
	result, err := promptly(ctx, needed, func() (*actors.Result, error) { return s.venue.solve(ctx, problem, s.options) })
	if stopProgress(); errors.Is(err, errAbandoned) {
		result, err = &actors.Result{Status: actors.Ending(ctx)}, nil
	}
	if refused(err) {
		if inexact && options.StateDir != "" && options.Sweeps == 0 && s.timeout > 0 {
			return fmt.Errorf("%w (the sweeps are a setting, and without --sweeps they follow from --timeout, --latency and the use of nodes)", err)
		}
		return err
	}
	a := s.answer(problem, result, err, start)
	err = s.finish(cmd.OutOrStdout(), a)
	noteCheckpoints(cmd.ErrOrStderr(), s.options.StateDir, a)
	return err
}

// answer names the algorithm even if the run never began.
func (s *solveCommand) answer(problem *dcop.Problem, result *actors.Result, failure error, start time.Time) answer {
	a := newAnswer(problem, result, failure, time.Since(start))
	a.stats.Algorithm = cmp.Or(a.stats.Algorithm, s.options.Algorithm)
	return a
}

// noteCheckpoints says that a run was resumed, and that it can be.
func noteCheckpoints(stderr io.Writer, dir string, a answer) {
	if dir == "" {
		return
	}
	say := func(format string) { _, _ = fmt.Fprintf(stderr, format+"\n", escape(dir)) }
	oblivious, resumed, round := a.stats.Algorithm.Traits().Oblivious, a.stats.ResumedRounds, "round"
	if oblivious {
		round = "layer"
	}
	if oblivious && resumed > 0 && resumed == a.stats.Rounds {
		say("The answer is the one kept in %s.")
		return
	}
	if resumed > 0 {
		say("Resumed from %s after " + plural(resumed, round) + "; the counts include earlier runs.")
	}
	switch {
	case !a.cutShort():
	case oblivious && a.found:
		say("This run has opened its answer, so it cannot go on. The answer is kept in %s; to search again, use an empty directory.")
	case !oblivious && a.stats.Rounds > 0:
		say("The search is saved in %s; run the same command to resume it.")
	}
}

// applyPreset sets the options that the user did not.
func (s *solveCommand) applyPreset(given func(flag string) bool) {
	if s.preset != "paper" {
		return
	}
	// These flags hold their default's word until they are given.
	o := &s.options
	if !given("bounds") {
		o.Bounds = ""
	}
	if !given("shares") {
		o.Shares = ""
	}
	if !given("circuit") {
		o.Circuit = ""
	}
	*o = o.OrPaper()
}

// finish prints the answer, and returns the exit code that goes with it.
func (s *solveCommand) finish(stdout io.Writer, a answer) error {
	write := a.writeText
	if s.json {
		write = a.writeJSON
	}
	if err := write(stdout); err != nil {
		return errors.Join(a.failure, fmt.Errorf("writing the answer: %w", err))
	}
	switch a.status {
	case actors.Finished, actors.Feasible:
		return nil
	case actors.Infeasible:
		return &exitError{code: exitInfeasible}
	case actors.TimedOut, actors.Stopped, actors.Unsolved:
		return &exitError{code: exitUnfinished}
	default:
		return fmt.Errorf("the run failed: %w", a.failure)
	}
}
