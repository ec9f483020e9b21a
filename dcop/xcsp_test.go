package dcop

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/wcsp"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/xcsp"
)

// editFixture replaces pieces of a file in testdata. Each must be there.
func editFixture(t testing.TB, name string, pairs ...string) string {
	t.Helper()
	text := readFile(t, "testdata/"+name)
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("%s does not hold %q", name, pair[0])
		}
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return text
}

// editCase is a change to a fixture and its outcome: the optimum or, with a line, part of a refusal.
type editCase struct {
	pairs []string
	line  int
	want  string
}

func checkEdits(t *testing.T, name string, cases []editCase) {
	for _, c := range cases {
		p, err := loadText(t, editFixture(t, name, c.pairs...))
		if c.line == 0 && err == nil {
			if got := optimum(t, p); got != c.want {
				t.Errorf("%q: the optimum is %s, want %s", c.pairs, got, c.want)
			}
		} else if e, ok := errors.AsType[*FileError](err); !ok || e.Line != c.line || !strings.Contains(e.Message, c.want) {
			t.Errorf("%q: got %v, want line %d and %q", c.pairs, err, c.line, c.want)
		}
	}
}

func TestXCSPOptima(t *testing.T) {
	const totals = `nbConstraints="6"`
	checkEdits(t, "shifts.xml", []editCase{
		{nil, 0, "22.25"},
		{[]string{`"false"`, `"true"`, "infinity", "-infinity"}, 0, "40.5"},
		{[]string{`"conflicts"`, `"supports"`}, 0, "17"},
		{[]string{"<le/> 7", "<lt/> 7"}, 0, "40.5"},
		{[]string{"<le/> 7", "<lt/> Y", "{-1 Y} ]", "{-1 Y} {1 -1} ]"}, 0, "40.5"},
		{[]string{"[X Y Z]", "[X Y Z 2]"}, 0, "infeasible"},
		{[]string{"[X Y Z]", "[X X]"}, 0, "infeasible"},
		{[]string{"<parameters>[X Y Z]</parameters>", ""}, 0, "22.25"},
		{[]string{`scope="X Y" reference="wish"`, `scope="X X" reference="wish"`}, 0, "27"},
		{[]string{totals, `maximalCost="22.25"`}, 0, "infeasible"},
		{[]string{totals, `maximalCost="23"`, `"7"`, `"1e30"`}, 0, "22.25"},
		{[]string{totals, `maximalCost="23" initialCost="1"`}, 0, "infeasible"},
		{[]string{totals, `maximalCost="infinity" initialCost="3"`}, 0, "25.25"},
		{[]string{totals, `initialCost="3"`, "XCSP 2.1_FRODO", "XDisCSP 1.0"}, 0, "22.25"},
		{[]string{"ge(abs", "add(abs"}, 0, "26.25"},
		{[]string{"mul(A,10)", "eq(A,4)"}, 0, "0.5"},
		{[]string{"mul(A,10)", "eq(A,3)"}, 0, "infeasible"},
		{[]string{"2.25: 4 1", "2.25: 4.0 1e0"}, 0, "22.25"},
		{[]string{`name="c2"`, `name="c1"`, "2.25:", "<!-- a\nnote --><![CDATA[2.25]]>&#58;"}, 0, "22.25"},
		{[]string{"<instance>", `<!DOCTYPE instance SYSTEM "absent.dtd"><instance>`}, 0, "22.25"},
	})
}

// plainXCSP takes FRODO's marks out of shifts.xml, and keeps its lines.
var plainXCSP = []string{"_FRODO", "", `<agent name="Zoé"/> <agent name="bar"/> <agent name="idle"/>`, "", ` agent="Zoé"`, "", ` agent="bar"`, ""}

func TestXCSPOfDCOPSolver(t *testing.T) {
	checkEdits(t, "bins.xml", []editCase{
		{nil, 0, "4"},
		{[]string{"|8:2 2", ""}, 0, "0"},
		{[]string{`name="haul"`, `name="haul" defaultCost="infinity"`}, 0, "4"},
		{[]string{`name="haul"`, `name="haul" defaultCost="infinity"`, "|8:2 2", ""}, 10, "cost 0 in DCOPSolver"},
		{[]string{`"DCOP"`, `"ADCOP"`, ":", " 3:"}, 0, "7"},
		{[]string{`name="haul"`, `name="haul" semantic="supports"`}, 10, `did you mean "semantics"`},
		{[]string{`nbValues="2"`, `nbValues="0"`}, 4, "empty"},
		{[]string{`nbValues="2"`, `nbValues="9000000000"`}, 4, "past the limit"},
		{[]string{` type="DCOP" benchmark="RandomDCOP"`, ""}, 4, "empty"},
	})
}

// decimalBins gives bins.xml decimal values, which its tuples spell in other ways.
var decimalBins = []string{`nbValues="2"/>`, `nbValues="2">-0.25 2.0</domain>`, "1 1|", "-.25 -0.250|", ":1 2", ":-2.5E-1 2", "2 1|", "2.00 -0.25|"}

func TestXCSPDecimalValues(t *testing.T) {
	p := mustLoad(t, editFixture(t, "bins.xml", decimalBins...))
	data, _, err := p.Encode("xcsp")
	if err != nil {
		t.Fatal(err)
	}
	for _, q := range []*Problem{p, mustLoad(t, string(data))} {
		if !slices.Equal(q.Variables[0].Domain, []Value{Float(-0.25), Float(2)}) || !slices.Equal(q.Constraints[0].Costs, []Cost{9, 4, 6, 8}) {
			t.Errorf("got %+v", q)
		}
	}
}

func TestXCSPWarnings(t *testing.T) {
	const totals = `nbConstraints="6"`
	shifts := func(pairs ...string) string { return editFixture(t, "shifts.xml", append(pairs, "9 9", "4 4")...) }
	for i, c := range []struct{ text, want string }{
		{shifts(), ""},
		{editFixture(t, "shifts.xml"), ":16: 1 tuple has"},
		{editFixture(t, "bins.xml", ":2 ", ":0 "), ":11: 2 tuples have"},
		{editFixture(t, "bins.xml", ":2 ", ":0 ", `"DCOP"`, `"ADCOP"`, ":", " 3:"), ":11: 2 tuples have"},
		{shifts(totals, `initialCost="0" maximalCost="infinity"`), ""},
		{shifts(totals, `initialCost="3"`), ":32: initialCost"},
		{shifts(totals, `initialCost="3"`, "XCSP 2.1_FRODO", "XDisCSP 1.0"), ""},
		{shifts(totals, `maximalCost="22.25"`), ":32: maximalCost"},
		{shifts(totals, `maximalCost="5"`), ":32: maximalCost"},
		{shifts(totals, `maximalCost="23"`), ""},
		{shifts(totals, `maximalCost="99"`, "[X Y Z]", "[X X]"), ""},
		{shifts(slices.Concat(plainXCSP, []string{totals, `initialCost="3" maximalCost="5"`})...), ""},
		{shifts(` agent="bar"`, ""), `:12: variables with no agent (2, the first "Y")`},
	} {
		got := mustLoad(t, c.text).Warnings
		if len(got) != min(1, len(c.want)) || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("case %d: got %q, want %q", i, got, c.want)
		}
	}
}

func TestXCSPRefusals(t *testing.T) {
	checkEdits(t, "shifts.xml", []editCase{
		{[]string{"<instance>", `<!DOCTYPE instance [<!ENTITY e SYSTEM "ring.wcsp">]><instance>`}, 2, "never resolved"},
		{[]string{"1..2 4", "&e;"}, 8, "not valid XML"},
		{[]string{"<instance>", `<instance format="XCSP3">`}, 2, "XCSP3"},
		{[]string{"</instance>", "</instance><instance/>"}, 42, "second root"},
		{[]string{"maximize", "maximise"}, 3, `did you mean "maximize"`},
		{[]string{`"false"`, `"1"`}, 3, "neither"},
		{[]string{`"false"`, `"false" maximize="true"`}, 3, "twice"},
		{[]string{`"false"`, `"true"`}, 17, `write "-infinity"`},
		{[]string{`"7"`, `"-infinity"`}, 16, `write "infinity"`},
		{[]string{"1..2 4", ""}, 8, "empty"},
		{[]string{"1..2 4", "1..2 2"}, 8, "twice"},
		{[]string{"1..2 4", "1..4"}, 8, "nbValues"},
		{[]string{`agent="Zoé"`, `agnet="Zoé"`}, 11, `did you mean "agent"`},
		{[]string{`agent="Zoé"`, `type="random"`}, 11, "random"},
		{[]string{"defaultCost", "defaultcost"}, 16, `did you mean "defaultCost"`},
		{[]string{`defaultCost="7"`, ""}, 16, "no defaultCost"},
		{[]string{"0.5:", ""}, 16, "no cost"},
		{[]string{"2.25", "2,25"}, 17, "not a number"},
		{[]string{"4 1<", "4 1 1<"}, 17, "not 2 whole numbers"},
		{[]string{"|9 9", ""}, 16, "nbTuples"},
		{[]string{`"conflicts"`, `"conflict"`}, 18, `did you mean "conflicts"`},
		{[]string{"<constraints", "<constriants", "</constraints", "</constriants"}, 32, `did you mean "constraints"`},
		{[]string{"<constraints", "<quantification><block/></quantification><constraints"}, 32, "quantification"},
		{[]string{`<constraint name="c2"`, `constraint name="c2"`}, 34, "outside any"},
		{[]string{`reference="wish"`, `reference="whish"`}, 33, `did you mean "wish"`},
		{[]string{`reference="never"`, `reference="wish"`}, 34, "arity 2"},
		{[]string{"ge(abs", "ge(sqrt"}, 23, "sqrt"},
		{slices.Concat(plainXCSP, []string{"ge(abs", "add(abs"}), 23, "not a condition"},
		{[]string{"<variable ", "<var "}, 2, "XCSP3"},
		{[]string{"1..2 4", "1..2 2.0"}, 8, "twice"},
		{[]string{"1..2 4", "0.5..2.5"}, 8, "ranges of whole numbers"},
		{[]string{"1..2 4", "1..2 1e999"}, 8, "write numbers"},
		{[]string{"1..2 4", "1..2 4.5"}, 35, "only a relation"},
		{[]string{"4 1<", "4 1.5<"}, 17, "not 2 whole numbers"},
		{[]string{` semantics="soft"`, ""}, 16, `no "semantics"`},
		{[]string{"gap)<", "gap))<"}, 23, "after its end"},
		{[]string{"Z X 2", "Z X"}, 35, "2 parameters"},
		{[]string{"Z X 2", "Z Y 2"}, 35, "scope"},
		{[]string{"mul(A,10)", "pow(A,40)"}, 36, "64 bits"},
		{[]string{"allDifferent", "cumulative"}, 37, "global:cumulative"},
		{[]string{"<le/>", ""}, 38, "weightedSum"},
	})
}

func TestXCSPOwners(t *testing.T) {
	for want, pairs := range map[string][]string{
		"[Zoé bar idle] [0 1 1]":       nil,
		"[Zoé bar idle new] [3 1 1]":   {`agent="Zoé"`, `agent="new"`},
		"[Zoé bar idle] [1 1 1]":       {`agent="Zoé"`, ""},
		"[Zoé bar idle] [0 0 0]":       {`agent="bar"`, ""},
		"[Zoé bar idle] [2 2 2]":       {`agent="Zoé"`, "", `agent="bar"`, "", `name="c6"`, `name="c6" agent="idle"`},
		"[X Y Z] [0 1 2]":              plainXCSP,
		"[Zoé bar idle other] [0 3 3]": {`agent="bar"`, `owner="other"`},
	} {
		p := mustLoad(t, editFixture(t, "shifts.xml", pairs...))
		if got := fmt.Sprint(p.Agents, []int{p.Variables[0].Agent, p.Variables[1].Agent, p.Variables[2].Agent}); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// Only b knows P in FRODO, and through it Q and R. No table may reach a, the first agent.
func TestXCSPSharedVariablesStayWithThoseWhoKnowThem(t *testing.T) {
	p := mustLoad(t, `<instance><agents><agent name="a"/><agent name="b"/></agents><domains><domain name="D">0 1</domain></domains>
<variables><variable name="P" domain="D"/><variable name="Q" domain="D"/><variable name="R" domain="D"/></variables>
<relations><relation name="r" arity="2" semantics="conflicts">0 0</relation></relations>
<constraints><constraint scope="R Q" reference="r"/><constraint scope="Q P" reference="r"/><constraint scope="P P" reference="r" agent="b"/></constraints></instance>`)
	if len(p.Agents) != 2 || slices.ContainsFunc(p.Variables, func(v Variable) bool { return v.Agent != 1 }) {
		t.Errorf("got %q and %+v, want every variable with b", p.Agents, p.Variables)
	}
}

// functionOfA is a problem whose cost is an expression in one variable.
func functionOfA(domain, expression string) string {
	return `<instance><domains><domain name="D">` + domain + `</domain></domains>
<variables><variable name="V" domain="D"/></variables>
<functions><function name="f"><parameters>int A</parameters><expression><functional>` + expression + `</functional></expression></function></functions>
<constraints><constraint scope="V" reference="f"><parameters>V</parameters></constraint></constraints></instance>`
}

func TestXCSPOperators(t *testing.T) {
	for expression, want := range map[string]string{
		"neg(A)": "7", "abs(A)": "7", "abs(3)": "3", "add(A,1,2)": "-4", "sub(1,A)": "8", "mul(A,A)": "49",
		"div(A,2)": "-3", "div(A,-1)": "7", "mod(A,2)": "-1", "mod(7,-2)": "1", "pow(A,3)": "-343", "pow(A,0)": "1",
		"pow(-1,1001)": "-1", "min(A,0)": "-7", "max(A,0)": "0", " if ( lt(A,0) , 4 , div(1,0) ) ": "4",
		"div(1,0)": "infeasible", "mod(1,0)": "infeasible", "or(true,eq(div(1,0),1))": "1", "and(true,false)": "0",
		"xor(true,true)": "0", "iff(false,false)": "1", "not(ne(A,-7))": "1", "add(le(A,A),ge(A,A),gt(A,A),lt(A,A))": "2",
	} {
		if got := optimum(t, mustLoad(t, functionOfA("-7", expression))); got != want {
			t.Errorf("%s is %s, want %s", expression, got, want)
		}
	}
	for _, expression := range []string{"add(A,-1)", "sub(A,1)", "neg(A)", "abs(A)", "mul(A,-1)", "mul(-1,A)", "div(A,-1)", "pow(2,63)", "pow(2,1000)"} {
		if _, err := loadText(t, functionOfA("-9223372036854775808", expression)); err == nil || !strings.Contains(err.Error(), "64 bits") {
			t.Errorf("%s: got %v, want an overflow", expression, err)
		}
	}
}

// inFRODO puts functionOfA into FRODO's dialect, with a second parameter K that is the constant -7.
var inFRODO = strings.NewReplacer("<instance>", `<instance><presentation format="XCSP 2.1_FRODO"/>`, "int A", "int A int K", ">V<", ">V -7<")

func TestXCSPModInFRODO(t *testing.T) {
	for expression, want := range map[string]string{
		"mod(A,5)": "3", "mod(A,-5)": "3", "mod(A,7)": "0", "mod(neg(A),-5)": "2", "mod(-9,A)": "5", "mod(A,0)": "infeasible",
		"mod(-7,5)": "-2", "mod(K,5)": "-2", "add(A,mod(K,5))": "-9", "mod(add(A,mod(K,5)),4)": "3", "mod(pow(K,1),5)": "3",
		"div(A,2)": "-3", "div(A,-2)": "3",
	} {
		if got := optimum(t, mustLoad(t, inFRODO.Replace(functionOfA("-7", expression)))); got != want {
			t.Errorf("%s is %s, want %s", expression, got, want)
		}
	}
}

func TestXCSPFirstReading(t *testing.T) {
	read := func(text string) *Problem {
		d, err := xcsp.Read(source.File{Name: "p", Text: []byte(text), FirstReading: true})
		if err != nil {
			t.Fatal(err)
		}
		p, err := fromDraft(d)
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	for expression, want := range map[string]string{"mod(A,5)": "-2", "eq(A,-7)": "1"} {
		if got := optimum(t, read(inFRODO.Replace(functionOfA("-7", expression)))); got != want {
			t.Errorf("%s is %s, want %s", expression, got, want)
		}
	}
	p := read(editFixture(t, "shifts.xml", `agent="Zoé"`, "", "idle", "X", `name="c1"`, `name="c1" agent="nobody"`))
	if got := fmt.Sprint(p.Agents, p.Variables[0].Agent, p.Constraints[0].Holder); got != "[Zoé bar X X_2] 3 <nil>" {
		t.Errorf("got %s", got)
	}
}

func FuzzXCSP(f *testing.F) {
	f.Add(readFile(f, "testdata/bins.xml"))
	f.Add(editFixture(f, "bins.xml", decimalBins...))
	f.Add(editFixture(f, "bins.xml", `"DCOP"`, `"ADCOP"`, ":", " 3:", ` agent="north"`, ""))
	f.Add(inFRODO.Replace(functionOfA("-3..3", "mod(add(A,K),mod(K,A))")))
	f.Add(readFile(f, "testdata/shifts.xml"))
	f.Add(editFixture(f, "shifts.xml", `nbConstraints="6"`, `maximalCost="30" initialCost="1"`))
	f.Add(functionOfA("-2..3", "if(or(eq(A,0),not(true)),pow(A,2),mod(div(9,A),2))"))
	fuzzReader(f, xcsp.Read)
}

func FuzzWCSP(f *testing.F) {
	f.Add(readFile(f, "testdata/ring.wcsp"))
	f.Add("# note\np 2 4 3 9223372036854775807\n-4 3\n2 0 1 -1 disj 1 2 5\n0 0 1 3\n3 0 0 1 2 1 1 1 2 0\n")
	fuzzReader(f, wcsp.Read)
}

// fuzzReader checks that any text gives a valid problem, or a fault with a line.
func fuzzReader(f *testing.F, read func(source.File) (*draft.Draft, error)) {
	f.Fuzz(func(t *testing.T, text string) {
		file, err := source.Decode("p", []byte(text))
		if err != nil {
			return
		}
		d, err := read(file)
		if err == nil {
			_, err = fromDraft(d)
		}
		if e, ok := errors.AsType[*draft.Error](err); err != nil && (!ok || e.Pos.Line < 1) {
			t.Errorf("an error with no line: %v", err)
		}
	})
}
