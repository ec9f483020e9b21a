package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/drawing"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// graphFile is a flag for the file in which to draw the constraint graph.
type graphFile string

func (g *graphFile) addFlag(cmd *cobra.Command) {
	cmd.Flags().Var(g, "graph", fmt.Sprintf("draw the constraint graph, grouped by owner and without costs, in a .svg file "+
		"(up to %d variables and %d lines) or a .dot file for Graphviz", drawing.MaxVariables, drawing.MaxLines))
}

func (g *graphFile) Type() string   { return "FILE" }
func (g *graphFile) String() string { return string(*g) }
func (g *graphFile) ending() string { return strings.ToLower(filepath.Ext(string(*g))) }

func (g *graphFile) Set(path string) error {
	if *g = graphFile(path); g.ending() != ".svg" && g.ending() != ".dot" {
		return errors.New("use a name that ends in .svg or .dot")
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return errors.New("use the name of a regular file")
	}
	return nil
}

// draw does nothing if no file was named. A new file is its owner's alone, since the graph may be a secret.
func (g *graphFile) draw(problem *dcop.Problem) error {
	switch g.ending() {
	case ".dot":
		return replaceFile(g.String(), drawing.DOT(problem), 0o600)
	case ".svg":
		svg, err := drawing.SVG(problem)
		if err != nil {
			return badInput(fmt.Errorf("%s: %w; write a .dot file, and draw that with Graphviz", g, err))
		}
		return replaceFile(g.String(), svg, 0o600)
	}
	return nil
}
