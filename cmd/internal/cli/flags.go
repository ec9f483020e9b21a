package cli

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// addProtocolFlags adds the settings that the search and the comparator share.
func addProtocolFlags(cmd *cobra.Command, p *actors.Protocol) {
	addThresholdFlag(cmd, p)
	addCount(cmd, &p.Width, "width", 1, maxWidth, "most comparisons in one round, %s (default 1024)")
	addWords(cmd, "comparator", "how to compare; shared is much cheaper, but takes more network hops",
		&p.Comparator, actors.GarbledComparator, actors.SharedComparator)
	addWords(cmd, "circuit", "the garbled comparator's circuit; adders is the paper's, and slower", &p.Circuit, actors.MaskedCircuit, actors.AdderCircuit)
}

// addSearchFlags adds the settings that only the search has.
func addSearchFlags(cmd *cobra.Command, p *actors.Protocol) {
	addWords(cmd, "bounds", "prune with lower bounds that each party works out alone", &p.Bounds, actors.LocalBounds, actors.NoBounds)
	addCount(cmd, &p.Beam, "beam", 1, maxWidth, "find a first bound with a beam search this wide, %s, such as 32; faster, but reveals more")
	addWords(cmd, "shares", "how costs become secret shares; paillier is the paper's, and slower", &p.Shares, actors.TransferShares, actors.PaillierShares)
	addHideFlag(cmd, p)
}

func addHideFlag(cmd *cobra.Command, p *actors.Protocol) {
	cmd.Flags().BoolVar(&p.HideTopology, "hide-topology", false, "hide which parties share a constraint; slower")
}

// addAlgorithmFlags adds the choice among some algorithms, and the limits of the oblivious ones.
func addAlgorithmFlags(cmd *cobra.Command, p *actors.Protocol, algorithms []actors.Algorithm) {
	addWords(cmd, "algorithm", "", &p.Algorithm, algorithms...)
	cmd.Flags().Lookup("algorithm").Usage = algorithmUsage(algorithms)
	cmd.Flags().Var((*byteSize)(&p.MaxMemory), "max-memory", "refuse an elimination or annealing that needs more, 1MiB to 1024TiB (default 4GiB)")
	addCount(cmd, &p.MaxWidth, "max-width", 1, maxGraphWidth, "with --hide-topology, have elimination treat the graph as one of this width, %s")
	addCount(cmd, &p.Sweeps, "sweeps", 1, maxSweeps, "how often annealing gives each variable a move, %s; more take longer and find better")
	addCount(cmd, &p.MaxDegree, "max-degree", 1, unlimited, "with --hide-topology, annealing's public bound on a variable's neighbours, %s")
}

// algorithmUsage says in a line for each algorithm what it gives.
func algorithmUsage(algorithms []actors.Algorithm) string {
	var lines, baselines []string
	for _, a := range algorithms {
		switch t := a.Traits(); {
		case !t.Deployable:
			baselines = append(baselines, string(a))
		case !t.Oblivious:
			lines = append(lines, string(a)+": optimal; parties see each comparison's result")
		case t.Eliminates && t.Inexact:
			lines = append(lines, string(a)+": optimal where that is quick, and otherwise a good answer")
		case t.Inexact:
			lines = append(lines, string(a)+": a good answer, even to large problems; shows no comparison")
		default:
			lines = append(lines, string(a)+": optimal, for narrow graphs; shows no comparison")
		}
	}
	if len(baselines) > 0 {
		lines = append(lines, strings.Join(baselines, ", ")+": unsafe baselines")
	}
	return strings.Join(lines, "\n")
}

// algorithmKind is the algorithms that have some trait, and the flags that only they take.
type algorithmKind struct {
	has   func(actors.Traits) bool
	flags []string
}

func algorithmKinds() []algorithmKind {
	return []algorithmKind{
		{func(t actors.Traits) bool { return !t.Oblivious }, []string{"order", "beam", "comparator", "width", "bounds", "preset", "circuit", "shares"}},
		{func(t actors.Traits) bool { return t.Oblivious }, []string{"max-memory"}},
		{func(t actors.Traits) bool { return t.Eliminates }, []string{"max-width"}},
		{func(t actors.Traits) bool { return t.Inexact }, []string{"sweeps", "max-degree"}},
	}
}

// members leaves out the baselines.
func (k algorithmKind) members() (names []string) {
	for _, a := range deployable() {
		if k.has(a.Traits()) {
			names = append(names, string(a))
		}
	}
	return names
}

// refuseIdleFlags refuses by name a flag that was typed for another kind of algorithm, whatever its value.
// Within a kind, the solver refuses the values that an algorithm has no use for.
func refuseIdleFlags(cmd *cobra.Command, algorithm actors.Algorithm) error {
	for _, kind := range algorithmKinds() {
		if i := slices.IndexFunc(kind.flags, cmd.Flags().Changed); i >= 0 && !kind.has(algorithm.Traits()) {
			return badInput(fmt.Errorf("--%s does not apply to %s; leave it out, or use --algorithm %s", kind.flags[i], algorithm, kind.members()[0]))
		}
	}
	return nil
}

func addThresholdFlag(cmd *cobra.Command, p *actors.Protocol) {
	cmd.Flags().Var((*threshold)(&p.Threshold), "threshold", "how many parties may pool what they see and still not open the secret-shared costs; "+
		"fewer is faster. From 1 to under half the parties, which is the default; elimination, anneal and auto also take more, or \"all\" for all but one")
}

func addLatencyFlag(cmd *cobra.Command, latency *time.Duration) {
	cmd.Flags().Var(shortLimit{(*limit)(latency), true, maxLatency}, "latency", "delay every message between parties by this long, such as 20ms; at most "+maxLatency.String())
}

// needProblem checks the arguments of a command that reads a problem.
func needProblem(cmd *cobra.Command, files []string) error {
	if len(files) == 0 {
		return fmt.Errorf("no problem file; name one, as in '%s configs/meetings.yaml'", cmd.CommandPath())
	}
	return nil
}

func addLogFlag(cmd *cobra.Command, level *zerolog.Level) {
	*level = zerolog.WarnLevel
	addChoice(cmd, "log-level", "logs to write on stderr", level, []option[zerolog.Level]{
		{"debug", zerolog.DebugLevel},
		{"info", zerolog.InfoLevel},
		{"warn", zerolog.WarnLevel},
		{"error", zerolog.ErrorLevel},
		{"off", zerolog.Disabled},
	})
}

// option is one of the words that a choice accepts.
type option[T comparable] struct {
	word  string
	value T
}

// choice is a flag that takes one of a few words.
type choice[T comparable] struct {
	target  *T
	options []option[T]
}

// addChoice adds a flag that sets *target, whose present value is the default.
func addChoice[T comparable](cmd *cobra.Command, name, usage string, target *T, options []option[T]) {
	c := choice[T]{target, options}
	cmd.Flags().Var(c, name, usage+": "+strings.Join(c.words(), ", "))
	// This fails only for a flag that is missing or already has completions.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.words(), cobra.ShellCompDirectiveNoFileComp))
}

// addWords is addChoice for a setting whose values are its words. The first is the default.
func addWords[T ~string](cmd *cobra.Command, name, usage string, target *T, values ...T) {
	options := make([]option[T], len(values))
	for i, value := range values {
		options[i] = option[T]{string(value), value}
	}
	*target = values[0]
	addChoice(cmd, name, usage, target, options)
}

func (c choice[T]) Type() string { return "WORD" }

func (c choice[T]) String() string {
	for _, o := range c.options {
		if o.value == *c.target {
			return o.word
		}
	}
	return ""
}

func (c choice[T]) Set(word string) error {
	for _, o := range c.options {
		if o.word == word {
			*c.target = o.value
			return nil
		}
	}
	return fmt.Errorf("use one of %s", strings.Join(c.words(), ", "))
}

func (c choice[T]) words() []string {
	words := make([]string, len(c.options))
	for i, o := range c.options {
		words[i] = o.word
	}
	return words
}
