package xcsp

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

type domain struct {
	name    string
	number  int
	values  []draft.Value
	index   map[number]int
	decimal bool // whether any value is written as one
}

// number is a value whatever its spelling: 2, 2.0 and 2.00 are one. At most one field is not 0.
type number struct {
	whole int64
	other uint64 // the bits of a float that whole cannot hold
}

func numberOf(v draft.Value) number {
	switch {
	case v.Kind == draft.KindInt:
		return number{whole: v.Int}
	case v.Float == math.Trunc(v.Float) && math.Abs(v.Float) < 1<<63:
		return number{whole: int64(v.Float)}
	}
	return number{other: math.Float64bits(v.Float)}
}

// parseValue reads a whole number of 64 bits, or a number with a point or an exponent.
func parseValue(word []byte) (draft.Value, bool) {
	if !bytes.ContainsAny(word, ".eE") {
		n, err := strconv.ParseInt(string(word), 10, 64)
		return draft.Int(n), err == nil
	}
	_, plain := draft.ParseDecimal(string(word))
	f, err := strconv.ParseFloat(string(word), 64)
	return draft.Float(f), plain && err == nil
}

func (r *reader) readDomain(e *element) error {
	if err := cmp.Or(e.check([]string{"name"}), e.only()); err != nil {
		return err
	}
	d := &domain{name: e.get("name"), number: len(r.domains), index: map[number]int{}}
	if r.domains[d.name] != nil {
		return e.pos.Errorf("two domains are named %s; rename one", draft.Quote(d.name))
	}
	r.domains[d.name] = d
	text := e.text
	if size, err := strconv.Atoi(e.get("nbValues")); len(text) == 0 && r.dcopSolver && err == nil && size > 0 {
		text, r.abridged = []byte("1.."+strconv.Itoa(size)), true
	}
	for word := range bytes.FieldsSeq(text) {
		if err := r.addValues(e, d, word); err != nil {
			return err
		}
	}
	r.decimalValues = r.decimalValues || d.decimal
	return cmp.Or(draft.CheckDomain(e.pos, len(d.values)), e.checkCount("nbValues", len(d.values)))
}

// addValues adds one number, or a range of whole numbers.
func (r *reader) addValues(e *element, d *domain, word []byte) error {
	first, last, isRange := bytes.Cut(word, []byte(".."))
	value, ok := parseValue(first)
	size := 1
	if isRange {
		high, err := strconv.ParseInt(string(last), 10, 64)
		ok = ok && err == nil && value.Kind == draft.KindInt && value.Int <= high
		size += int(min(uint64(high-value.Int), draft.MaxDomain))
	}
	if !ok {
		return e.pos.Errorf("domain %s holds %s; write numbers and rising ranges of whole numbers, as in 1 2.5 5..9",
			draft.Quote(d.name), draft.Quote(string(word)))
	}
	if err := draft.CheckDomain(e.pos, len(d.values)+size); err != nil {
		return err
	}
	if r.values += size; r.values > draft.MaxValues {
		return e.pos.Errorf("the domains are past the limit of %d values in all; use smaller ones", draft.MaxValues)
	}
	d.values, d.decimal = slices.Grow(d.values, size), d.decimal || value.Kind == draft.KindFloat
	for range size {
		if _, seen := d.index[numberOf(value)]; seen {
			return e.pos.Errorf("domain %s holds %v twice; list it once", draft.Quote(d.name), value)
		}
		d.index[numberOf(value)] = len(d.values)
		d.values = append(d.values, value)
		value.Int++
	}
	return nil
}
