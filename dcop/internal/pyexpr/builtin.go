package pyexpr

import (
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

const many = math.MaxInt

type argument struct {
	name  string
	value value
}

// call holds the arguments of one call.
type call struct {
	*Sandbox
	args  []value
	named []argument
}

// function makes a built-in. named lists the arguments that it takes by name.
func function(least, most int, named string, body func(call) value) value {
	o := &object{call: body, least: least, most: most, named: map[string]int{}}
	for i, name := range strings.Fields(named) {
		o.named[name] = i
	}
	return value{kind: functionKind, o: o}
}

func (c call) to(f value) value {
	c.need(f.kind == functionKind, f, "a function")
	if len(c.args) < f.o.least || len(c.args) > f.o.most {
		c.fail("the number of arguments is wrong or not supported; correct the call")
	}
	for _, a := range c.named {
		if _, ok := f.o.named[a.name]; !ok {
			c.at.refuse("the argument " + draft.Quote(a.name))
		}
	}
	at := c.at
	c.enter(at)
	v := f.o.call(c)
	c.at = at
	c.depth--
	return v
}

func (s *Sandbox) apply(f value, args ...value) value { return call{Sandbox: s, args: args}.to(f) }

// option returns an argument given at a position or by name, or else fallback.
func (c call) option(position int, name string, fallback value) value {
	for _, a := range c.named {
		if a.name == name {
			if position < len(c.args) {
				c.raise("the argument " + draft.Quote(name) + " is given twice")
			}
			return a.value
		}
	}
	if position < len(c.args) {
		return c.args[position]
	}
	return fallback
}

var builtins = map[string]value{
	"abs":  function(1, 1, "", func(c call) value { return c.abs(c.args[0]) }),
	"len":  function(1, 1, "", func(c call) value { return integer(c.length(c.args[0])) }),
	"bool": function(0, 1, "", func(c call) value { return boolean(c.option(0, "", none).truth()) }),
	"str":  function(1, 1, "", func(c call) value { return c.text(c.str(c.args[0])) }),
	"pow":  function(2, 2, "", func(c call) value { return c.binary("**", c.args[0], c.args[1]) }),
	"divmod": function(2, 2, "", func(c call) value {
		return c.container(tupleKind, c.binary("//", c.args[0], c.args[1]), c.binary("%", c.args[0], c.args[1]))
	}),
	"round": function(1, 2, "ndigits", func(c call) value {
		if places := c.option(1, "ndigits", none); places != none {
			return c.round(c.args[0], c.asInt(places))
		}
		return c.toInt(c.args[0], math.RoundToEven)
	}),
	"ord": function(1, 1, "", func(c call) value {
		runes := []rune(c.asText(c.args[0]))
		c.need(len(runes) == 1, c.args[0], "one character")
		return integer(int64(runes[0]))
	}),
	"int":       function(0, 1, "", call.int),
	"float":     function(0, 1, "", call.float),
	"min":       function(1, many, "key default", func(c call) value { return c.extreme(-1) }),
	"max":       function(1, many, "key default", func(c call) value { return c.extreme(1) }),
	"any":       function(1, 1, "", func(c call) value { return boolean(c.finds(true)) }),
	"all":       function(1, 1, "", func(c call) value { return boolean(!c.finds(false)) }),
	"list":      function(0, 1, "", func(c call) value { return c.convert(listKind) }),
	"tuple":     function(0, 1, "", func(c call) value { return c.convert(tupleKind) }),
	"set":       function(0, 1, "", func(c call) value { return c.convert(setKind) }),
	"dict":      function(0, 1, "", call.dict),
	"sum":       function(1, 2, "start", call.sum),
	"sorted":    function(1, 1, "key reverse", call.sorted),
	"range":     function(1, 3, "", call.interval),
	"reversed":  function(1, 1, "", call.reversed),
	"enumerate": function(1, 2, "start", call.enumerate),
	"zip":       function(1, many, "", call.zip),
	"map":       function(2, 2, "", call.mapped),
	"filter":    function(2, 2, "", call.filter),
}

func (s *Sandbox) abs(v value) value {
	if v.huge() {
		return s.anyInteger(new(big.Int).Abs(v.bigInt()))
	}
	if !v.whole() {
		return drifted(math.Abs(s.asFloat(v)), float64(v.drift))
	}
	if v.n < 0 {
		return s.unary("-", v)
	}
	return integer(v.n)
}

var (
	intText   = regexp.MustCompile(`^[-+]?` + digits + `$`)
	floatText = regexp.MustCompile(`^[-+]?(` + decimalForm + `|(?i:inf|infinity|nan))$`)
)

func (s *Sandbox) numeral(v value, form *regexp.Regexp) string {
	s.spend(20 + 8*len(v.o.text))
	text := strings.TrimSpace(v.o.text)
	if !form.MatchString(text) {
		s.raise("a string does not hold a number")
	}
	return strings.ReplaceAll(text, "_", "")
}

func (c call) int() value {
	v := c.option(0, "", integer(0))
	if v.kind != textKind {
		return c.toInt(v, math.Trunc)
	}
	n, err := strconv.ParseInt(c.numeral(v, intText), 10, 64)
	c.fits(err == nil)
	return integer(n)
}

func (c call) float() value {
	v := c.option(0, "", integer(0))
	if v.kind != textKind {
		return float(c.asFloat(v))
	}
	return float(parseFloat(c.numeral(v, floatText)))
}

// keyed returns each item with what it is ordered by.
func (c call) keyed(items []value, of value) [][2]value {
	key := c.option(many, "key", none)
	if key != none {
		c.each(of) // A tie would show the order of a set.
	}
	pairs := make([][2]value, len(items))
	for i, item := range items {
		if pairs[i] = [2]value{item, item}; key != none {
			pairs[i][1] = c.apply(key, item)
		}
	}
	return pairs
}

func (c call) extreme(sign int) value {
	items, of, fallback := c.args, value{kind: tupleKind}, c.option(many, "default", value{})
	if len(items) == 1 {
		items, of = c.collect(c.inAnyOrder(items[0])), items[0]
	}
	if len(items) == 0 {
		if fallback.kind == undefined {
			c.raise("min or max has nothing to choose from")
		}
		return fallback
	}
	pairs := c.keyed(items, of)
	best := pairs[0]
	for _, pair := range pairs[1:] {
		if c.order(pair[1], best[1], 0)*sign > 0 {
			best = pair
		}
	}
	return best[0]
}

func (c call) sorted() value {
	pairs, sign := c.keyed(c.collect(c.inAnyOrder(c.args[0])), c.args[0]), 1
	if c.asInt(c.option(many, "reverse", boolean(false))) != 0 {
		sign = -1
	}
	slices.SortStableFunc(pairs, func(a, b [2]value) int {
		c.spend(4)
		return sign * c.order(a[1], b[1], 0)
	})
	list := c.container(listKind)
	for _, pair := range pairs {
		c.add(list, pair[0], pair[0])
	}
	return list
}

func (c call) finds(truth bool) bool {
	for item := range c.inAnyOrder(c.args[0]) {
		if item.truth() == truth {
			return true
		}
	}
	return false
}

func (c call) sum() value {
	total := c.option(1, "start", integer(0))
	c.need(total.kind != textKind, total, "a number or a list")
	for item := range c.inAnyOrder(c.args[0]) {
		if total = c.binary("+", total, item); !total.whole() {
			c.each(c.args[0]) // Only integers add up alike in every order.
		}
	}
	return total
}

func (c call) convert(k kind) value {
	switch {
	case len(c.args) == 0:
		return c.container(k)
	case k == setKind:
		return c.container(k, c.collect(c.inAnyOrder(c.args[0]))...)
	default:
		return c.container(k, c.collect(c.each(c.args[0]))...)
	}
}

func (c call) dict() value {
	d := c.container(dictKind)
	for _, from := range c.args {
		for item := range c.each(from) {
			if from.kind == dictKind {
				c.add(d, item, c.index(from, item))
				continue
			}
			pair := c.collect(c.each(item))
			c.need(len(pair) == 2, item, "a key and a value")
			c.add(d, pair[0], pair[1])
		}
	}
	return d
}

func (c call) interval() value {
	start, stop, step := int64(0), c.asInt(c.args[0]), c.asInt(c.option(2, "", integer(1)))
	if len(c.args) > 1 {
		start, stop = stop, c.asInt(c.args[1])
	}
	if step == 0 {
		c.raise("the step of a range is zero")
	}
	v := c.container(rangeKind, integer(start), integer(step))
	v.n = max(0, c.unary("-", c.onInts("//", c.onInts("-", start, stop).n, step)).n)
	return v
}

func (c call) reversed() value {
	v := c.args[0]
	c.need(v.sequence() || v.kind == textKind || v.kind == rangeKind, v, "a sequence")
	size := c.length(v)
	return c.iterator(func(yield func(value) bool) {
		for i := size - 1; i >= 0 && i < c.length(v); i-- {
			if !yield(c.item(v, i)) {
				return
			}
		}
	})
}

func (c call) enumerate() value {
	items, count := c.each(c.args[0]), c.asInt(c.option(1, "start", integer(0)))
	return c.iterator(func(yield func(value) bool) {
		items(func(item value) bool {
			count = c.onInts("+", count, 1).n
			return yield(c.container(tupleKind, integer(count-1), item))
		})
	})
}

func (c call) zip() value {
	return c.iterator(func(yield func(value) bool) {
		columns := slices.Clone(c.args)
		for i, v := range columns {
			if !v.sequence() && v.kind != rangeKind {
				columns[i] = c.container(listKind, c.collect(c.each(v))...)
			}
		}
		for i := int64(0); ; i++ {
			row := c.container(tupleKind)
			for _, column := range columns {
				if i >= c.length(column) {
					return
				}
				c.add(row, c.item(column, i), none)
			}
			if !yield(row) {
				return
			}
		}
	})
}

func (c call) mapped() value {
	items := c.each(c.args[1])
	return c.iterator(func(yield func(value) bool) {
		items(func(item value) bool { return yield(c.apply(c.args[0], item)) })
	})
}

func (c call) filter() value {
	items := c.each(c.args[1])
	return c.iterator(func(yield func(value) bool) {
		items(func(item value) bool {
			verdict := item
			if c.args[0] != none {
				verdict = c.apply(c.args[0], item)
			}
			return !verdict.truth() || yield(item)
		})
	})
}
