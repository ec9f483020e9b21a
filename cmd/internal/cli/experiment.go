package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/report"
)

// experimentCommand holds the flags of "experiment".
type experimentCommand struct {
	out    string
	seeds  int
	cutoff time.Duration
}

func newExperiment() *cobra.Command {
	var e experimentCommand
	cmd := &cobra.Command{
		Use:   "experiment STUDY --out DIR",
		Short: "Run a study, and write its results and a report with plots",
		Long: `Experiment runs the sweep that a YAML file describes, checks every answer, and
writes results.csv, report.html and plots/ in DIR. Each run is saved as it ends,
so the same command resumes after an interruption.

Exit codes: 0 done, 1 a run failed or was wrong, 2 bad input or usage, 4 stopped.`,
		Example: `  pcsyncbb experiment configs/experiments/quick.yaml --out quick
  pcsyncbb experiment configs/experiments/figure2.yaml --out fig2 --seeds 3 --cutoff 10s`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || e.out == "" {
				return fmt.Errorf("name a study and a folder, as in '%s configs/experiments/quick.yaml --out quick'", cmd.CommandPath())
			}
			return nil
		},
		RunE: action(e.run),
	}
	cmd.Flags().StringVarP(&e.out, "out", "o", "", "write to this `DIR`, or resume in it (required)")
	addCount(cmd, &e.seeds, "seeds", 1, maxSeeds, "run this many seeds, %s (default the study's)")
	cmd.Flags().Var(shortLimit{(*limit)(&e.cutoff), false, maxCutoff}, "cutoff", "stop each run after this long, at most 1000h (default the study's)")
	return cmd
}

func newExperimentChild() *cobra.Command {
	return &cobra.Command{
		Use: experiment.ChildCommand, Hidden: true, Args: cobra.NoArgs,
		RunE: action(func(cmd *cobra.Command, _ []string) error {
			return experiment.Child(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
		}),
	}
}

func (e *experimentCommand) open(path string) (*experiment.Folder, error) {
	study, err := experiment.Read(path, e.seeds, e.cutoff)
	if err != nil {
		return nil, err
	}
	study.Continue(e.out)
	plan, err := study.Plan()
	if err != nil {
		return nil, err
	}
	return plan.Open(e.out)
}

func (e *experimentCommand) run(cmd *cobra.Command, args []string) error {
	folder, err := e.open(args[0])
	if err != nil {
		return badInput(err)
	}
	defer folder.Close()
	ctx, stop := interruptible(cmd.Context())
	defer stop()

	stderr := cmd.ErrOrStderr()
	warn(stderr, folder.Warnings)
	if done := len(folder.Records); done > 0 {
		_, _ = fmt.Fprintf(stderr, "Resuming: %d of %s are saved.\n", done, plural(int64(folder.Runs()), "run"))
	}
	failure := folder.Run(ctx, version(), func(p experiment.Progress) {
		left := ""
		if p.Left > 0 {
			left = fmt.Sprintf(", about %s left", max(time.Second, p.Left.Round(time.Second)))
		}
		_, _ = fmt.Fprintf(stderr, "[%d/%d%s] %s\n", p.Run, p.Runs, left, escape(p.What))
	})
	if err := report.Write(folder); err != nil {
		return errors.Join(failure, err)
	}
	switch {
	case failure != nil && ctx.Err() != nil:
		return &exitError{exitUnfinished, fmt.Errorf("stopped with %d of %d runs saved; run the same command to resume", len(folder.Records), folder.Runs())}
	case failure != nil:
		return failure
	}
	return summarize(cmd.OutOrStdout(), folder)
}

func summarize(stdout io.Writer, folder *experiment.Folder) error {
	rows := folder.Rows()
	lines := []string{fmt.Sprintf("%s: %s.", plural(int64(len(rows)), "row"), strings.Join(report.Tally(rows), ", "))}
	for _, line := range append(report.Gaps(folder), filepath.Join(folder.Dir, experiment.ResultsFile), filepath.Join(folder.Dir, experiment.ReportFile)) {
		lines = append(lines, escape(line))
	}
	_, err := fmt.Fprintln(stdout, strings.Join(lines, "\n"))
	for _, row := range rows {
		if row.Bad() {
			return fmt.Errorf("run %d is marked %s: %s", row.Run, row.Status, row.Error)
		}
	}
	return err
}
