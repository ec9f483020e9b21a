package dcop_test

import (
	"fmt"
	"log"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Two firms must pick the same day. Costs are in tenths.
func ExampleProblem() {
	days := []dcop.Value{dcop.Text("Mon"), dcop.Text("Tue")}
	problem := &dcop.Problem{
		Agents:    []string{"buyer", "seller"},
		Variables: []dcop.Variable{{Name: "collect", Agent: 0, Domain: days}, {Name: "deliver", Agent: 1, Domain: days}},
		Decimals:  1,
		Constraints: []dcop.Constraint{
			{Name: "diary", Scope: []int{0}, Costs: []dcop.Cost{0, 25}},
			{Name: "meet", Scope: []int{0, 1}, Costs: []dcop.Cost{10, dcop.Forbidden, dcop.Forbidden, 10}},
		},
	}
	if err := problem.Validate(); err != nil {
		log.Fatal(err)
	}
	cost, feasible := problem.Evaluate([]int{1, 1})
	fmt.Println(problem.FormatCost(cost), feasible)
	_, feasible = problem.Evaluate([]int{0, 1})
	fmt.Println(feasible)
	// Output:
	// 3.5 true
	// false
}
