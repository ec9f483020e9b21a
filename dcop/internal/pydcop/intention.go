package pydcop

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/pyexpr"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

func (r *reader) readIntention(name string, fields mapping) error {
	code, err := fields.need("function", "a Python expression")
	if err != nil {
		return err
	}
	if partial, ok := fields.get("partial"); ok {
		return partial.errorf("\"partial\" is not supported, since pyDCOP documents it but ignores it; remove it, or write its values into the function")
	}
	var module *pyexpr.Module
	if path, ok := fields.get("source"); ok {
		if module, err = r.loadModule(path); err != nil {
			return err
		}
	}
	f, err := r.compile(code, module)
	if err != nil {
		return err
	}
	var scope []int
	for _, used := range f.Variables {
		if v, ok := r.variables[used]; ok {
			scope = append(scope, v)
		}
	}
	if slices.Sort(scope); len(scope) == 0 {
		scope = []int{0} // A constant is the same for each value of any variable.
	}
	return r.tabulate(fields.pos, name, f, scope)
}

func (r *reader) compile(code node, module *pyexpr.Module) (*pyexpr.Function, error) {
	text, err := code.text("a function")
	if err != nil {
		return nil, err
	}
	if code.Style&yaml.TaggedStyle != 0 && code.Tag != "!!str" {
		return nil, code.errorf("the tag %s is not supported; remove it", draft.Quote(code.Tag))
	}
	pos := code.pos()
	if code.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0 {
		pos.Line++ // The text starts below its | or >.
	}
	return r.python.Compile(pos, text, module, func(name string) error {
		_, decided := r.variables[name]
		if _, external := r.externals[name]; decided || external {
			return nil
		}
		return unknownName{r, name}
	})
}

// unknownName puts off the search for a likely spelling until its message is wanted.
type unknownName struct {
	*reader
	name string
}

func (u unknownName) Error() string {
	var advice string
	switch u.name {
	case "math":
		advice = `write a function of several lines that starts with "import math"`
	case "source":
		advice = `add a "source" key that names a Python file`
	default:
		advice = draft.Suggest(u.name, maps.Keys(u.variables), `declare it under "variables", or put it in quotes if it is text`)
	}
	return "there is no variable " + draft.Quote(u.name) + "; " + advice
}

// tabulate adds a table with the result of f for every combination of values.
func (r *reader) tabulate(pos draft.Pos, name string, f *pyexpr.Function, scope []int) error {
	costs, err := r.draft.AddTable(pos, name, scope)
	if err != nil {
		return err
	}
	t := table{reader: r, what: "constraint " + draft.Quote(name), scope: scope}
	args := make([]draft.Value, len(f.Variables))
	for i, used := range f.Variables {
		args[i] = r.externals[used]
	}
	argOf := make([]int, len(scope))
	for axis, v := range scope {
		argOf[axis] = slices.Index(f.Variables, r.draft.Variables[v].Name)
	}
	for at := range costs {
		rest := at
		for axis, v := range slices.Backward(scope) {
			values := r.domainOf[v].values
			if argOf[axis] >= 0 {
				args[argOf[axis]] = values[rest%len(values)]
			}
			rest /= len(values)
		}
		result, err := f.Call(args)
		if err == nil {
			costs[at], err = r.resultCost(pos, result, f.Slack)
		}
		if e, ok := errors.AsType[*draft.Error](err); ok {
			return e.Pos.Errorf("%s, with %s as %s: %s", t.what, t.names(), t.describe(at), e.Message)
		}
	}
	return nil
}

func (t *table) names() string {
	var names []string
	for _, v := range t.scope {
		names = append(names, t.draft.Variables[v].Name)
	}
	return draft.Quote(strings.Join(names, " "))
}

func (r *reader) resultCost(pos draft.Pos, result draft.Value, slack float64) (draft.Cost, error) {
	if result.Kind == draft.KindInt {
		return draft.Integer(result.Int), nil
	}
	if result.Kind == draft.KindText {
		c, _ := draft.ParseDecimal(result.Text) // These are the digits of a huge integer.
		return c, nil
	}
	if r.draft.FirstReading {
		slack = math.Inf(1) // No decimal stands out.
	}
	if c, ok := draft.ComputedWithin(result.Float, slack); ok {
		return c, nil
	}
	if math.IsNaN(result.Float) {
		return draft.Cost{}, pos.Errorf("the function gives NaN; return a number")
	}
	if result.Float < 0 != r.draft.Maximize {
		return draft.Cost{}, pos.Errorf("an infinite gain leaves no optimum; change its sign to forbid the combination")
	}
	return draft.Forbidden(), nil
}

// loadModule runs a Python file in or below the folder of the problem's first file.
func (r *reader) loadModule(field node) (*pyexpr.Module, error) {
	written, err := field.text("the source")
	if err != nil {
		return nil, err
	}
	path := filepath.Clean(strings.ReplaceAll(written, `\`, "/"))
	if folder, err := filepath.Abs(r.folder); err == nil && filepath.IsAbs(path) {
		if inside, err := filepath.Rel(folder, path); err == nil {
			path = inside
		}
	}
	if !filepath.IsLocal(path) || !strings.EqualFold(filepath.Ext(path), ".py") {
		return nil, field.errorf("the source %s is not a .py file within the problem's folder; put it there", draft.Quote(written))
	}
	if m, ok := r.modules[path]; ok {
		return m, nil
	}
	data, err := readWithin(r.folder, path)
	if err != nil {
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			err = e.Err
		}
		return nil, field.errorf("cannot read the source %s (%v); put it beside the problem", draft.Quote(written), err)
	}
	if len(data) > pyexpr.MaxCode {
		return nil, field.errorf("the source %s is past the limit of %d KiB; split it", draft.Quote(written), pyexpr.MaxCode>>10)
	}
	f, err := source.Decode(filepath.Join(r.folder, path), data)
	if err != nil {
		return nil, err
	}
	r.modules[path], err = r.python.Load(f.At(0), string(f.Text))
	return r.modules[path], err
}

// readWithin follows no link out of folder, and opens no pipe or device.
func readWithin(folder, path string) (data []byte, err error) {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, root.Close()) }()
	if info, err := root.Stat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, errors.New("not a plain file")
	}
	f, err := root.Open(path)
	if err != nil {
		return nil, err
	}
	data, err = io.ReadAll(io.LimitReader(f, pyexpr.MaxCode+1))
	return data, errors.Join(err, f.Close())
}
