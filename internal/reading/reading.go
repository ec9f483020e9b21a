// Package reading decides what becomes of checkpoints and studies that the first release made of
// a problem file that is read differently today. They go on under that release's reading, unless
// it had wrong costs.
package reading

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Files are the files of one problem.
type Files struct {
	name string
	read func(first bool) (*dcop.Problem, error)
}

// Open takes one path or more. party is as for dcop.LoadPart, or empty.
func Open(party string, paths ...string) Files {
	return Files{strings.Join(paths, ", "), dcop.Readings(party, paths...)}
}

// Today is what dcop.Load gives.
func (f Files) Today() (*dcop.Problem, error) { return f.read(false) }

// First is what dcop.Load gave in the first release.
func (f Files) First() (*dcop.Problem, error) { return f.read(true) }

// Change is how two readings differ.
type Change struct {
	First *dcop.Problem
	// Wrong is set if the first reading's costs are not the file's.
	Wrong bool

	file, how string
}

// Change takes what Today gave. It is nil if the first release read the same, or refused the files.
func (f Files) Change(today *dcop.Problem, refusal error) *Change {
	first, err := f.First()
	if err != nil {
		return nil
	}
	c := &Change{First: first, file: f.name}
	switch {
	case refusal != nil && first.Rounding > 0:
		return nil
	case refusal != nil:
		c.how = fmt.Sprintf("accepted what is now refused (%v)", refusal)
	case !sameCosts(first, today):
		if c.Wrong, c.how = true, "computed wrong costs"+where(first, today); first.Rounding > today.Rounding {
			c.how += ", by rounding them"
		}
	case !slices.Equal(first.Agents, today.Agents) || !reflect.DeepEqual(first.Variables, today.Variables):
		c.how = fmt.Sprintf("gave the variables other owners (%d agents then, %d now)", len(first.Agents), len(today.Agents))
	case !slices.EqualFunc(first.Constraints, today.Constraints, func(a, b dcop.Constraint) bool { return reflect.DeepEqual(a.Holder, b.Holder) }):
		c.how = "ignored a constraint's agent, so that the owners of all its variables know it"
	case first.Decimals != today.Decimals || !reflect.DeepEqual(first.Constraints, today.Constraints):
		c.how = "held the same costs on another scale"
	default:
		return nil
	}
	return c
}

// Cause names the files, and what the first release made of them. It holds no cost.
func (c *Change) Cause() string { return c.file + ": an earlier release " + c.how }

// Resume returns the first reading, with a warning, for what is stored in dir. It refuses if that is Wrong.
func (c *Change) Resume(dir string) (*dcop.Problem, error) {
	if c.Wrong {
		return nil, fmt.Errorf("%s; %s was made with those costs and is left as it is; start again in another directory", c.Cause(), dir)
	}
	c.First.Warnings = append(c.First.Warnings, fmt.Sprintf("%s; %s was made under that reading, and goes on under it; for today's, use another directory", c.Cause(), dir))
	return c.First, nil
}

// sameCosts reports whether two readings have the same costs in the file's own units.
func sameCosts(a, b *dcop.Problem) bool {
	return len(a.Constraints) == len(b.Constraints) && differing(a, b) < 0 && sameCost(a, b, a.Constant, b.Constant) &&
		(a.Cap == nil || b.Cap == nil || sameCost(a, b, *a.Cap, *b.Cap))
}

// differing returns the position of the first constraint whose costs differ, or -1.
func differing(a, b *dcop.Problem) int {
	for i := range min(len(a.Constraints), len(b.Constraints)) {
		if !slices.EqualFunc(a.Constraints[i].Costs, b.Constraints[i].Costs, func(x, y dcop.Cost) bool { return sameCost(a, b, x, y) }) {
			return i
		}
	}
	return -1
}

func sameCost(a, b *dcop.Problem, x, y dcop.Cost) bool {
	if x == dcop.Forbidden || y == dcop.Forbidden || a.Decimals == b.Decimals && a.Penalties == nil && b.Penalties == nil {
		return x == y
	}
	return a.FormatCost(x) == b.FormatCost(y)
}

func where(a, b *dcop.Problem) string {
	if i := differing(a, b); i >= 0 {
		return fmt.Sprintf(" for constraint %.60q", b.Constraints[i].Name)
	}
	return ""
}
