package dcop

import (
	"reflect"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/wcsp"
)

const bareKiln = `# the same, with all that may be left out
[[kiln <50.00] [clay [red white] glaze [none salt tin] shelf -2 fuel 2] // a note
[price [[0] [1.25 3]] drip [[2 1] look] look [[0 1] [4 2.5 60 3 -1 .5]] heat [[1 3] 0.5 [1 v0 7 2 1 0]]
[[] 2 []] room [[2 3] wsum [lin 0.75 <= 1]]]]`

func TestCFN(t *testing.T) {
	checkEdits(t, "kiln.cfn", []editCase{
		{nil, 0, "4.25"},
		{[]string{"<50.00", `\u003c4.26`}, 0, "4.25"},
		{[]string{"<50.00", "<4.25"}, 0, "infeasible"},
		{[]string{"<50.00", "<-9.00"}, 0, "infeasible"},
		{[]string{"<50.00", "<99999999999999999999.00"}, 0, "4.25"},
		{[]string{"<50.00", "<4.26", "[2]", "[52]", "[1.25, 3]", "[-48.75, -47]"}, 0, "4.25"},
		{[]string{"<50.00", ">0.00", "0.75", "-0.75"}, 0, "123.75"},
		{[]string{"<50.00", ">123.75", "0.75", "-0.75"}, 0, "infeasible"},
		{[]string{"[1.25, 3]", `[1.25, "inf"]`}, 0, "6"},
		{[]string{"<50.00", ">0.00"}, 10, "change the sign"},
		{[]string{"<50.00", "50"}, 2, "mustbe is not"},
		{[]string{`"name": "kiln", `, ""}, 2, "fixed order"},
		{[]string{`"problem"`, `"functions": {}, "problem"`}, 2, "fixed order"},
		{[]string{`"white"`, `"red"`}, 3, "twice"},
		{[]string{`"white"`, `"1st"`}, 3, "digit"},
		{[]string{`"fuel": 2`, `"shelf": 2`}, 3, "two variables"},
		{[]string{`"fuel": 2`, `"fuel": []`}, 3, "empty"},
		{[]string{"[1.25, 3]", "[1.25]"}, 5, "has 1 costs; give 2"},
		{[]string{"[1.25, 3]", "[1.25, 3, 4]"}, 5, "has 3 costs; give 2"},
		{[]string{`["clay"]`, `["mud"]`}, 5, `no variable "mud"`},
		{[]string{"[1.25, 3]", `[1.25, "3]`}, 5, "quote"},
		{[]string{`"costs": "look"`, `"costs": "lock"`}, 6, `"lock"`},
		{[]string{`"costs": "look"`, `"costs": "price"`}, 6, "domain sizes"},
		{[]string{`"tin", 1`, `"salt", 0`}, 8, "twice"},
		{[]string{`"tin", 1`, `"lead", 1`}, 8, "not in the domain"},
		{[]string{`"wsum"`, `"wgcc"`}, 10, `"wgcc" is not supported`},
		{[]string{`"wsum"`, `">="`}, 10, "whole costs"},
		{[]string{`"lin"`, `"cubic"`}, 10, "metric"},
		{[]string{`"<="`, `"=<"`}, 10, "comparator"},
		{[]string{"  }\n}", "  }\n}}"}, 12, "goes on"},
	})
}

func TestCFNMayLeaveOutItsPunctuation(t *testing.T) {
	if got, want := mustLoad(t, bareKiln), mustLoad(t, readFile(t, "testdata/kiln.cfn")); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCFNWarnsOfRounding(t *testing.T) {
	p := mustLoad(t, "{{p <9.0} [2] {{[0] [1.26 3]}}}")
	if got := optimum(t, p); got != "1.3" || len(p.Warnings) != 1 || !strings.Contains(p.Warnings[0], "rounded") {
		t.Errorf("the optimum is %s, with warnings %q", got, p.Warnings)
	}
}

func TestNoVariables(t *testing.T) {
	for text, want := range map[string]string{
		"p 0 0 2 9 0 3 0 0 4 0": "7", "p 0 0 1 9 0 9 0": "infeasible", "p 0 0 0 1": "0",
		"{{p >-2.0} [] {{[] [-1.5]}}}": "-1.5", "{{p >0} [] {}}": "infeasible",
	} {
		if p := mustLoad(t, text); optimum(t, p) != want || len(p.Variables) != 1 || !IsAuxiliary(p.Variables[0].Name) {
			t.Errorf("%s: got %s and %v, want %s", text, optimum(t, p), p.Variables, want)
		}
	}
}

func FuzzCFN(f *testing.F) {
	f.Add(readFile(f, "testdata/kiln.cfn"))
	f.Add(bareKiln)
	f.Add("{{p >-9} [2 2 2] {{[0 1 2] wregular [2 [[0 1]] [[1 -1]] [[0 0 0 1] [0 1 1 2]]]} {[0 1] knapsack [1 [2 -1]]}" +
		"{[0 2] salldiff [var -1]} {[1 2] wamong [quad -1 [1] 1 1]}}}")
	fuzzReader(f, wcsp.ReadCFN)
}

func FuzzWCSPGlobals(f *testing.F) {
	f.Add("p 3 2 5 50 2 2 2 3 0 1 2 -1 wregular 2 1 0 1 1 1 0 2 0 0 0 1 0 1 1 2 2 0 1 -1 knapsack 1 2 -1 " +
		"3 0 1 2 -1 salldiff var 1 2 1 2 -1 wamong quad 1 1 1 1 1 2 0 2 -1 wsum hard 3 != 1")
	fuzzReader(f, wcsp.Read)
}
