package deploy

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// spell returns the words by which a problem file's tables name values. No two in a domain are the same.
func spell(domain []dcop.Value) []string {
	names := make([]string, len(domain))
	for i, value := range domain {
		switch value {
		case dcop.Bool(true):
			names[i] = "True"
		case dcop.Bool(false):
			names[i] = "False"
		default:
			names[i] = value.String()
		}
	}
	return names
}

// meaning is the same for all spellings of one number, such as 2 and 2.0, or of one of YAML's truth values.
func meaning(name string) string {
	switch strings.ToLower(name) {
	case "true", "yes", "on":
		return "True"
	case "false", "no", "off":
		return "False"
	}
	if whole, err := strconv.ParseInt(name, 10, 64); err == nil {
		return strconv.FormatInt(whole, 10)
	}
	if real, err := strconv.ParseFloat(name, 64); err == nil && math.Abs(real) < 1<<53 {
		return strconv.FormatFloat(real, 'f', -1, 64)
	}
	return name
}

// comparableNames returns the names that neighbours compare when the manifest lists none.
func comparableNames(domain []dcop.Value) []string {
	names, seen := spell(domain), map[string]bool{}
	for i, name := range names {
		if names[i] = meaning(name); seen[names[i]] {
			return spell(domain)
		}
		seen[names[i]] = true
	}
	return names
}

// match returns the position in a domain of each name that a list has. Names match by spelling,
// or else by meaning where that leaves no choice. where says what holds the list.
func match(listed []string, domain []dcop.Value, where string) ([]int, error) {
	names := spell(domain)
	from, taken := slices.Repeat([]int{-1}, len(listed)), make([]bool, len(names))
	for _, key := range []func(string) string{func(name string) string { return name }, meaning} {
		free := map[string][]int{}
		for at, name := range names {
			if !taken[at] {
				free[key(name)] = append(free[key(name)], at)
			}
		}
		for i, name := range listed {
			if at := free[key(name)]; from[i] < 0 && len(at) == 1 && !taken[at[0]] {
				from[i], taken[at[0]] = at[0], true
			}
		}
	}
	switch unknown, missing := slices.Index(taken, false), slices.Index(from, -1); {
	case unknown >= 0 && missing >= 0:
		return nil, fmt.Errorf("has the value %q, which is not in %s, and lacks %q; use the same names in both", names[unknown], where, listed[missing])
	case unknown >= 0:
		return nil, fmt.Errorf("has the value %q, which is not in %s; remove it, or list it there", names[unknown], where)
	case missing >= 0:
		return nil, fmt.Errorf("lacks the value %q, which is in %s; add it, or remove it there", listed[missing], where)
	}
	return from, nil
}

// pick returns the items at some positions.
func pick[T any](items []T, from []int) []T {
	picked := make([]T, len(from))
	for i, at := range from {
		picked[i] = items[at]
	}
	return picked
}

// reorder moves the value of variable v at from[i] to position i, in every table that v is in.
func reorder(p *dcop.Problem, v int, from []int) {
	if slices.IsSorted(from) {
		return
	}
	for i, c := range p.Constraints {
		axis := slices.Index(c.Scope, v)
		if axis < 0 {
			continue
		}
		stride := 1
		for _, later := range c.Scope[axis+1:] {
			stride *= len(p.Variables[later].Domain)
		}
		costs := make([]dcop.Cost, len(c.Costs))
		for entry := range costs {
			value := entry / stride % len(from)
			costs[entry] = c.Costs[entry+(from[value]-value)*stride]
		}
		p.Constraints[i].Costs = costs
	}
	p.Variables[v].Domain = pick(p.Variables[v].Domain, from)
}
