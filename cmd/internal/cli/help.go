package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// helpWidth is the column at which the help of grouped flags wraps.
const helpWidth = 100

// flagGroup is a heading in a command's help, and the flags under it.
type flagGroup struct {
	title string
	flags []string
}

// groupFlags has the help list the main flags, then those of each kind of algorithm,
// then the further groups, and last the flags that none of these name.
func groupFlags(cmd *cobra.Command, main []string, further ...flagGroup) {
	groups := []flagGroup{{"Main flags", main}}
	for _, kind := range algorithmKinds() {
		groups = append(groups, flagGroup{"For " + strings.Join(kind.members(), ", "), kind.flags})
	}
	groups = append(groups, further...)
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		var all, shown []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { all = append(all, f.Name) })
		text := fmt.Sprintf("Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
		for _, group := range append(slices.Clip(groups), flagGroup{"Other flags", all}) {
			set := pflag.NewFlagSet(group.title, pflag.ContinueOnError)
			set.SortFlags = false
			for _, name := range group.flags {
				if f := cmd.Flags().Lookup(name); f != nil && !slices.Contains(shown, name) {
					set.AddFlag(f)
					shown = append(shown, name)
				}
			}
			if set.HasAvailableFlags() {
				text += fmt.Sprintf("\n%s:\n%s", group.title, set.FlagUsagesWrapped(helpWidth))
			}
		}
		_, err := io.WriteString(cmd.OutOrStderr(), text)
		return err
	})
}

// addCommands adds commands under a heading of the root's help.
func addCommands(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, cmd := range commands {
		cmd.GroupID = title
	}
	root.AddCommand(commands...)
}

// refuseUnknownTopics adds cobra's own commands, and has them fail on a name that they do not know.
// They keep the output that the root has now.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = knownTopic
		case "completion": // cobra checks the arguments only of a command that runs
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		}
	}
}

func knownTopic(help *cobra.Command, words []string) error {
	topic, rest, err := help.Root().Find(words)
	if err == nil && len(rest) > 0 && topic.HasSubCommands() {
		err = cobra.NoArgs(topic, rest)
	}
	if err != nil {
		return usageError(topic, err)
	}
	return nil
}

// usageError is an error in how a command was called, with where to read more.
func usageError(cmd *cobra.Command, err error) *exitError {
	return &exitError{exitBadInput, fmt.Errorf("%s\nRun '%s --help' for usage", strings.TrimSpace(err.Error()), cmd.CommandPath())}
}

// plainFlagError says what to type where pflag's own types would quote strconv.
func plainFlagError(_ *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		remedies := map[string]string{"bool": "use true or false", "uint64": "use a whole number from 0 to 18446744073709551615"}
		if remedy, ok := remedies[invalid.GetFlag().Value.Type()]; ok {
			return fmt.Errorf("invalid argument %q for \"--%s\" flag: %s", invalid.GetValue(), invalid.GetFlag().Name, remedy)
		}
	}
	return err
}
