// Package draft holds a problem as a reader found it, in no particular file format.
//
// A reader fills a Draft through AddVariable and AddTable, which enforce the limits before
// memory is spent, and reports faults through Pos.Errorf. Package dcop then picks one decimal
// scale for all costs and turns the draft into a Problem.
package draft

import "math/big"

// The limits that hold for every format.
const (
	MaxVariables = 100_000
	MaxDomain    = 100_000 // values in one domain
	MaxValues    = 1 << 21 // values over all variables
	MaxArity     = 64
	MaxTables    = 1 << 18
	MaxTable     = 1 << 22 // entries in one table
	MaxEntries   = 1 << 24 // entries over all tables
)

// Draft is a problem whose costs are not yet on one scale.
type Draft struct {
	// Pos is blamed for faults of the problem as a whole.
	Pos      Pos
	Name     string
	Maximize bool
	// Agents names the parties.
	Agents    []string
	Variables []Variable
	Tables    []Table
	// Constant, if set, is added to every total.
	Constant Cost
	// Cap, if set and finite, forbids every total that reaches it.
	Cap Cost
	// Bound, if set, is a total that a solution must beat, whatever the objective and the signs.
	Bound *big.Rat
	// Warnings name what the reader accepted, but the author may not have meant.
	Warnings []string
	// FirstReading is source.File's: huge penalties are then rounded or refused, never replaced.
	FirstReading bool

	values, entries int
}

// Variable is one decision.
type Variable struct {
	Pos  Pos
	Name string
	// Owner is a position in Draft.Agents.
	Owner int
	// Domain may be shared with other variables.
	Domain []Value
}

// Table is a constraint with one cost for each combination of values.
type Table struct {
	Pos  Pos
	Name string
	// Scope holds positions in Draft.Variables. If it repeats one, only the entries in which
	// that variable has a single value count.
	Scope []int
	// Costs has the last variable of Scope varying fastest.
	Costs []Cost
	// Holder, if set, is the position in Draft.Agents of the one agent that knows the table.
	Holder *int
}

// Warn adds a warning, which like an error holds no cost.
func (d *Draft) Warn(pos Pos, format string, args ...any) {
	d.Warnings = append(d.Warnings, pos.Errorf(format, args...).Error())
}

// CheckDomain refuses a domain that is empty or too large. Call it before building one.
func CheckDomain(pos Pos, size int) error {
	if size < 1 {
		return pos.Errorf("the domain is empty; give it at least one value")
	}
	if size > MaxDomain {
		return pos.Errorf("the domain is past the limit of %d values; use a smaller one", MaxDomain)
	}
	return nil
}

// AddVariable appends a variable and returns its position.
func (d *Draft) AddVariable(v Variable) (int, error) {
	if err := CheckDomain(v.Pos, len(v.Domain)); err != nil {
		return 0, err
	}
	if len(d.Variables) == MaxVariables {
		return 0, v.Pos.Errorf("the problem is past the limit of %d variables; use fewer", MaxVariables)
	}
	if d.values += len(v.Domain); d.values > MaxValues {
		return 0, v.Pos.Errorf("the variables are past the limit of %d values in all; use smaller domains", MaxValues)
	}
	d.Variables = append(d.Variables, v)
	return len(d.Variables) - 1, nil
}

// AddTable appends a table over variables already added, and returns its costs for the caller
// to set, every one.
func (d *Draft) AddTable(pos Pos, name string, scope []int) ([]Cost, error) {
	switch {
	case len(scope) == 0:
		return nil, pos.Errorf("constraint %s has no variable; give it at least one", Quote(name))
	case len(scope) > MaxArity:
		return nil, pos.Errorf("constraint %s is past the limit of %d variables; split it", Quote(name), MaxArity)
	case len(d.Tables) == MaxTables:
		return nil, pos.Errorf("the problem is past the limit of %d constraints; use fewer", MaxTables)
	}
	size := 1
	for _, v := range scope {
		n := len(d.Variables[v].Domain)
		if size > MaxTable/n {
			return nil, pos.Errorf("constraint %s is past the limit of %d combinations of values; split it, or use smaller domains",
				Quote(name), MaxTable)
		}
		size *= n
	}
	if d.entries += size; d.entries > MaxEntries {
		return nil, pos.Errorf("the constraints are past the limit of %d combinations of values in all; use fewer, or smaller domains",
			MaxEntries)
	}
	costs := make([]Cost, size)
	d.Tables = append(d.Tables, Table{Pos: pos, Name: name, Scope: scope, Costs: costs})
	return costs, nil
}
