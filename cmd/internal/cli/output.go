package cli

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
)

// stdoutPath is the name of standard output.
const stdoutPath = "-"

// output says where a command writes a problem, and in which format.
type output struct{ path, format string }

func (o *output) addFormatFlag(cmd *cobra.Command) {
	addChoice(cmd, "format", "format to write, if the extension does not say", &o.format, []option[string]{
		{"yaml", "yaml"},
		{"xcsp", "xcsp"},
		{"wcsp", "wcsp"},
	})
}

// resolve takes the format from the extension, unless the flag gave one. Standard output gets YAML.
func (o *output) resolve() error {
	extension := strings.ToLower(filepath.Ext(o.path))
	implied := map[string]string{".yaml": "yaml", ".yml": "yaml", ".xml": "xcsp", ".xcsp": "xcsp", ".wcsp": "wcsp"}[extension]
	switch {
	case o.path == "":
		return fmt.Errorf("the output has no name; give a file, or %s for standard output", stdoutPath)
	case o.format == "" && o.path == stdoutPath:
		o.format = "yaml"
	case o.format == "" && implied == "":
		return fmt.Errorf("%s: the name does not say which format to write; end it in .yaml, .xml or .wcsp, or add --format", o.path)
	case o.format == "":
		o.format = implied
	case implied != "" && implied != o.format:
		return fmt.Errorf("%s: the extension and --format %s disagree; change one", o.path, o.format)
	}
	return nil
}

// write writes the problem, and then says on stderr what the format could not hold.
// A new file gets the permissions mode.
func (o *output) write(cmd *cobra.Command, problem *dcop.Problem, mode fs.FileMode) error {
	data, notes, err := problem.Encode(o.format)
	if err != nil {
		return badInput(err)
	}
	if o.path == stdoutPath {
		_, err = cmd.OutOrStdout().Write(data)
	} else {
		err = replaceFile(o.path, data, mode)
	}
	if err != nil {
		return err
	}
	for _, note := range notes {
		tell(cmd.ErrOrStderr(), "Note: "+note+".")
	}
	return nil
}

// replaceFile keeps an old file's permissions, and writes through a symbolic link.
func replaceFile(path string, data []byte, mode fs.FileMode) error {
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return badInput(fmt.Errorf("%s is not a regular file; name one, or use %s for standard output", path, stdoutPath))
		}
		mode = info.Mode().Perm()
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}
	return atomicfile.Write(path, data, mode)
}

// tell prints a line that is no part of the result, so a failure to print it is none of the command.
func tell(stderr io.Writer, line string) { _, _ = fmt.Fprintln(stderr, escape(line)) }

// warn prints the warnings about a problem's files.
func warn(stderr io.Writer, warnings []string) {
	for _, warning := range warnings {
		tell(stderr, "Warning: "+warning+".")
	}
}
