package draft

import "slices"

// Diagonal returns the table with each variable once in its scope. If no variable is
// repeated, that is t itself.
func (d *Draft) Diagonal(t Table) Table {
	var scope []int
	for _, v := range t.Scope {
		if !slices.Contains(scope, v) {
			scope = append(scope, v)
		}
	}
	if len(scope) == len(t.Scope) {
		return t
	}
	// One step in a variable is a step along every axis at which it stands.
	strides := make([]int, len(scope))
	stride := 1
	for _, v := range slices.Backward(t.Scope) {
		strides[slices.Index(scope, v)] += stride
		stride *= len(d.Variables[v].Domain)
	}
	var costs []Cost
	var walk func(axis, at int)
	walk = func(axis, at int) {
		if axis == len(scope) {
			costs = append(costs, t.Costs[at])
			return
		}
		for value := range d.Variables[scope[axis]].Domain {
			walk(axis+1, at+value*strides[axis])
		}
	}
	walk(0, 0)
	t.Scope, t.Costs = scope, costs
	return t
}
