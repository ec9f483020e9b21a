package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// addProtocolFlags adds the settings that the search and the comparator share.
func addProtocolFlags(cmd *cobra.Command, p *actors.Protocol) {
	addThresholdFlag(cmd, p)
	cmd.Flags().Var((*count)(&p.Width), "width", "most comparisons in one round (default 1024)")
	addWords(cmd, "comparator", "how to compare; shared is much cheaper, but takes more network hops",
		&p.Comparator, actors.GarbledComparator, actors.SharedComparator)
	addWords(cmd, "circuit", "the garbled comparator's circuit; adders is the paper's, and slower", &p.Circuit, actors.MaskedCircuit, actors.AdderCircuit)
}

// addSearchFlags adds the settings that only the search has.
func addSearchFlags(cmd *cobra.Command, p *actors.Protocol) {
	addWords(cmd, "bounds", "prune with lower bounds that each party works out alone", &p.Bounds, actors.LocalBounds, actors.NoBounds)
	cmd.Flags().Var((*count)(&p.Beam), "beam", "find a first bound with a beam search this wide, such as 32; faster, but reveals more")
	addWords(cmd, "shares", "how costs become secret shares; paillier is the paper's, and slower", &p.Shares, actors.TransferShares, actors.PaillierShares)
	addHideFlag(cmd, p)
}

func addHideFlag(cmd *cobra.Command, p *actors.Protocol) {
	cmd.Flags().BoolVar(&p.HideTopology, "hide-topology", false, "hide which parties share a constraint; slower")
}

// addAlgorithmFlags adds the choice of algorithm, and the limits of the oblivious ones.
func addAlgorithmFlags(cmd *cobra.Command, p *actors.Protocol) {
	addWords(cmd, "algorithm", "", &p.Algorithm, actors.Algorithms()...)
	cmd.Flags().Lookup("algorithm").Usage = algorithmUsage()
	cmd.Flags().Var((*byteSize)(&p.MaxMemory), "max-memory", "refuse an elimination or annealing that needs more, such as 512MiB (default 4GiB)")
	cmd.Flags().Var((*count)(&p.MaxWidth), "max-width", "with --hide-topology, have elimination treat the graph as one of this width")
	cmd.Flags().Var((*count)(&p.Sweeps), "sweeps", "how often annealing gives each variable a move; more take longer and find better")
	cmd.Flags().Var((*count)(&p.MaxDegree), "max-degree", "with --hide-topology, annealing's public bound on a variable's neighbours")
}

// algorithmUsage says in a line for each algorithm what it gives.
func algorithmUsage() string {
	var lines, baselines []string
	for _, a := range actors.Algorithms() {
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
	return strings.Join(lines, "\n") + "\n" + strings.Join(baselines, ", ") + ": unsafe baselines"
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
func (k algorithmKind) members() []string {
	return slices.DeleteFunc(deployable(), func(name string) bool { return !k.has(actors.Algorithm(name).Traits()) })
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
	cmd.Flags().Var((*limit)(latency), "latency", "delay every message between parties by this long, such as 20ms")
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

// count is a flag of 1 or more. The solver reads zero as "the default", so a typed 0 is refused.
type count int

func (c *count) Type() string   { return "N" }
func (c *count) String() string { return strconv.Itoa(int(*c)) }

func (c *count) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil || n < 1 {
		return errors.New("use a whole number from 1 to 2147483647")
	}
	*c = count(n)
	return nil
}

// threshold is a count, or "all".
type threshold int

func (t *threshold) Type() string   { return "N" }
func (t *threshold) String() string { return units.Threshold(*t).String() }

func (t *threshold) Set(text string) error {
	if text == units.Threshold(actors.AllButOne).String() {
		*t = actors.AllButOne
	} else if err := (*count)(t).Set(text); err != nil {
		return fmt.Errorf("%w, or all", err)
	}
	return nil
}

// byteSize is a flag for an amount of memory.
type byteSize int64

func (b *byteSize) Type() string { return "SIZE" }

func (b *byteSize) String() string {
	if *b == 0 {
		return "0" // the help leaves this default out
	}
	return units.ExactBytes(int64(*b))
}

func (b *byteSize) Set(text string) error {
	size, err := units.ParseBytes(text)
	*b = byteSize(size)
	return err
}

// limit is a flag for a length of time. A bare number is in seconds, as it is for pyDCOP.
type limit time.Duration

func (l *limit) Type() string { return "TIME" }

func (l *limit) String() string {
	if *l == 0 {
		return "0" // the help leaves this default out
	}
	return time.Duration(*l).String()
}

func (l *limit) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return errors.New("use a time such as 500ms, 30s or 5m")
	}
	*l = limit(d)
	return nil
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
