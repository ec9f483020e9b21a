package xcsp

import (
	"slices"
	"strconv"
)

// addAllDifferent adds one table for each pair. XCSP 2.0 gives no list, and means the scope.
func (r *reader) addAllDifferent(e *element, scope []int) error {
	words, err := r.parameters(e)
	if err != nil {
		return err
	}
	if len(words) >= 2 && words[0] == "[" && words[len(words)-1] == "]" {
		words = words[1 : len(words)-1]
	} else if len(words) == 0 {
		for _, v := range scope {
			words = append(words, r.draft.Variables[v].Name)
		}
	}
	items, err := r.arguments(e, scope, words)
	if err != nil {
		return err
	}
	different := formula{eval: operators["ne"].join(parameter(0), parameter(1)), hard: true, size: 3}
	for i, a := range items {
		for _, b := range items[i+1:] {
			pair := slices.DeleteFunc([]int{a.variable, b.variable}, func(v int) bool { return v == noVariable })
			if len(pair) == 0 {
				pair = scope[:1] // Two numbers may still be equal.
			}
			if err := r.addFormula(e, different, []argument{a, b}, pair); err != nil {
				return err
			}
		}
	}
	return nil
}

// addWeightedSum reads parameters such as "[ {2 X} {-1 Y} ] <le/> 5".
func (r *reader) addWeightedSum(e *element, scope []int) error {
	words, err := r.parameters(e)
	if err != nil {
		return err
	}
	malformed := func() error {
		return e.pos.Errorf(`the parameters of weightedSum are not valid; write them as in "[ {2 X} {-1 Y} ] <le/> 5"`)
	}
	n := len(words)
	if n%4 != 0 || n == 0 || words[0] != "[" || words[n-3] != "]" || !operators[words[n-2]].compares {
		return malformed()
	}
	var weights []int64
	var operands []string
	for item := range slices.Chunk(words[1:n-3], 4) {
		weight, err := strconv.ParseInt(item[1], 10, 64)
		if err != nil || item[0] != "{" || item[3] != "}" {
			return malformed()
		}
		weights, operands = append(weights, weight), append(operands, item[2])
	}
	arguments, err := r.arguments(e, scope, append(operands, words[n-1]))
	if err != nil {
		return err
	}
	sum := func(f *frame) (total int64) {
		for i, weight := range weights {
			total = add(f, total, multiply(f, weight, f.values[i]))
		}
		return total
	}
	holds := operators[words[n-2]].join(sum, parameter(len(weights)))
	return r.addFormula(e, formula{eval: holds, hard: true, size: len(arguments)}, arguments, scope)
}
