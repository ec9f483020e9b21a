package cli

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const defaultSettings = "agent.yaml"

// agentCommand holds the flags of "agent".
type agentCommand struct {
	stateDir               string
	wait, latency, timeout time.Duration
	json, check            bool
	logLevel               zerolog.Level
}

func newAgent() *cobra.Command {
	var c agentCommand
	cmd := &cobra.Command{
		Use:   "agent [CONFIG]",
		Short: "Run one party of a deployment, and print its own variables",
		Long: `Agent runs one party from its settings, by default agent.yaml, which name the
manifest, its key and its private problem file. Parties may start in any order.
Ctrl-C or a timeout at one party stops all of them with the best assignment so
far; elimination has none.

Exit codes: 0 optimal, or with annealing feasible; 1 the run failed; 2 bad input
or usage; 3 infeasible; 4 timed out, stopped, or unsolved by annealing.`,
		Example: `  pcsyncbb agent --check agent.yaml
  pcsyncbb agent --json --state-dir state agent.yaml`,
		Args: func(cmd *cobra.Command, args []string) error {
			if _, err := os.Stat(defaultSettings); err == nil && len(args) == 0 {
				return nil
			}
			return needOne("settings file", defaultSettings)(cmd, args)
		},
		RunE: action(c.run),
	}
	flags := cmd.Flags()
	flags.BoolVar(&c.check, "check", false, "only check the files and the bounds on costs, and print the manifest's digest")
	flags.BoolVar(&c.json, "json", false, "print this party's answer as JSON, with pyDCOP's keys")
	flags.Var((*limit)(&c.timeout), "timeout", "stop all parties after this long, waiting included (default no limit)")
	flags.Var((*limit)(&c.wait), "wait", "how long to wait for other parties; 0 is no limit (default as in CONFIG, or 10m)")
	flags.StringVar(&c.stateDir, "state-dir", "", "keep checkpoints in this `DIR`, and resume after a party was lost")
	addLatencyFlag(cmd, &c.latency)
	addLogFlag(cmd, &c.logLevel)
	cmd.MarkFlagsMutuallyExclusive("check", "json")
	return cmd
}

func (c *agentCommand) run(cmd *cobra.Command, args []string) error {
	defer spareCollector()()
	start := time.Now()
	agent, err := cluster.LoadAgent(append(args, defaultSettings)[0])
	if err != nil {
		return badInput(err)
	}
	warn(cmd.ErrOrStderr(), agent.Warnings())
	override(cmd, "state-dir", &agent.StateDir, c.stateDir)
	override(cmd, "wait", &agent.Wait, c.wait)
	override(cmd, "latency", &agent.Latency, c.latency)
	if c.check {
		return checkAgent(cmd.OutOrStdout(), agent)
	}

	ctx, stop := interruptible(cmd.Context())
	defer stop()
	if c.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.timeout)
		defer cancel()
	}
	stderr := newConsole(cmd.ErrOrStderr())
	agent.Logger, agent.Notify = new(stderr.logger(c.logLevel)), func(news string) { tell(stderr, news) }
	progress, stopProgress := showProgress(stderr, *agent.Logger)
	agent.Progress = progress
	result, err := agent.Run(ctx)
	stopProgress()
	if refused(err) {
		return err
	}
	return (&solveCommand{json: c.json}).finish(cmd.OutOrStdout(), partyAnswer(agent, result, err, time.Since(start)))
}

func checkAgent(stdout io.Writer, agent *cluster.Agent) error {
	if err := agent.Check(); err != nil {
		return err
	}
	view := agent.View()
	constraints := plural(int64(len(view.Tables)+len(view.Private)), "constraint")
	if len(view.Private) > 0 {
		constraints += fmt.Sprintf(", %d of them private", len(view.Private))
	}
	_, err := fmt.Fprintf(stdout, "%s is ready, as one of %d parties, with %s. The manifest's digest is %s.\n",
		escape(view.Public.Parties[view.Party]), len(view.Public.Parties), constraints, agent.ManifestDigest())
	return err
}

// override lets a flag that was given replace a file's setting.
func override[T any](cmd *cobra.Command, flag string, setting *T, value T) {
	if cmd.Flags().Changed(flag) {
		*setting = value
	}
}

// partyAnswer has only the party's own variables, and a cost only if the parties revealed it.
func partyAnswer(agent *cluster.Agent, result *actors.PartyResult, failure error, elapsed time.Duration) answer {
	public := agent.View().Public
	units := &dcop.Problem{Objective: public.Objective, Decimals: public.Decimals, Penalties: agent.Penalties()}
	a := answer{status: statusError, failure: failure, problem: units, elapsed: elapsed, deployed: true}
	if failure != nil {
		return a
	}
	a.status, a.stats, a.found = result.Status, result.Stats, result.Values != nil
	for _, level := range slices.Sorted(maps.Keys(result.Values)) {
		a.assignment.add(public.Levels[level].Name, agent.Domain(level)[result.Values[level]])
	}
	if result.Total != nil {
		a.cost = units.FormatCost(*result.Total)
	}
	return a
}
