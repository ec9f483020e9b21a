package pydcop

import (
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

type domain struct {
	values []draft.Value
	// spellings gives the position of each listed value. It is nil for a range.
	spellings map[string]int
}

// find returns the position of the value that a word in a constraint names.
func (d *domain) find(word string) (int, bool) {
	if d.spellings != nil {
		at, ok := d.spellings[word]
		return at, ok
	}
	n, err := strconv.ParseInt(word, 10, 64)
	first, last := d.values[0].Int, d.values[len(d.values)-1].Int
	return int(n - first), err == nil && first <= n && n <= last
}

func (r *reader) readDomains(top mapping) error {
	section, err := top.need("domains", "at least one domain under it")
	if err != nil {
		return err
	}
	return section.each("domain", r.readDomain)
}

func (r *reader) readDomain(name string, fields mapping) error {
	if err := fields.checkKeys("values"); err != nil {
		return err
	}
	list, err := fields.need("values", "a list such as [a, b]")
	if err != nil {
		return err
	}
	if list.Kind != yaml.SequenceNode {
		return list.errorf("the values of %s are not a list; write them as [a, b] or [1 .. 10]", fields.what)
	}
	var d *domain
	if items := list.items(); len(items) == 1 && strings.Contains(items[0].Value, "..") {
		d, err = rangeDomain(items[0])
	} else {
		d, err = listDomain(list.pos(), items)
	}
	if err != nil {
		return err
	}
	if r.values += len(d.values); r.values > draft.MaxValues {
		return list.errorf("the domains are past the limit of %d values in all; use smaller ones", draft.MaxValues)
	}
	r.domains[name] = d
	return nil
}

// rangeDomain reads "first .. last", which includes both ends.
func rangeDomain(n node) (*domain, error) {
	from, to, _ := strings.Cut(n.Value, "..")
	first, errFirst := strconv.ParseInt(strings.TrimSpace(from), 10, 64)
	last, errLast := strconv.ParseInt(strings.TrimSpace(to), 10, 64)
	if errFirst != nil || errLast != nil || first > last {
		return nil, n.errorf("%s is not a range; write two whole numbers, the smaller first, as in [1 .. 10]", draft.Quote(n.Value))
	}
	size := int(min(uint64(last-first), draft.MaxDomain)) + 1
	if err := draft.CheckDomain(n.pos(), size); err != nil {
		return nil, err
	}
	d := &domain{values: make([]draft.Value, size)}
	for i := range d.values {
		d.values[i] = draft.Int(first + int64(i))
	}
	return d, nil
}

func listDomain(pos draft.Pos, items []node) (*domain, error) {
	if err := draft.CheckDomain(pos, len(items)); err != nil {
		return nil, err
	}
	d := &domain{spellings: make(map[string]int, len(items))}
	seen := make(map[draft.Value]bool, len(items))
	for i, item := range items {
		v, err := item.value()
		if err != nil {
			return nil, err
		}
		if _, taken := d.spellings[spell(v)]; taken || seen[v] {
			return nil, item.errorf("the domain has the value %s twice; remove one", draft.Quote(spell(v)))
		}
		d.spellings[spell(v)], seen[v] = i, true
		d.values = append(d.values, v)
	}
	// pyDCOP knows a value only by Python's spelling, such as True. The file's own is clear too.
	for i, item := range items {
		if _, taken := d.spellings[item.Value]; !taken && item.Value != "" {
			d.spellings[item.Value] = i
		}
	}
	return d, nil
}
