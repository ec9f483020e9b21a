package dcop

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// holders names the holder of each constraint, with "-" for none.
func holders(p *Problem) string {
	var names []string
	for _, c := range p.Constraints {
		if c.Holder == nil {
			names = append(names, "-")
		} else {
			names = append(names, p.Agents[*c.Holder])
		}
	}
	return strings.Join(names, " ")
}

// withKeys adds lines to the constraint of small, from line 10 on.
func withKeys(lines ...string) string {
	return edit("    variables: [x, y]", "    "+strings.Join(lines, "\n    ")+"\n    variables: [x, y]")
}

func TestYAMLHolders(t *testing.T) {
	const intention = "  f: {type: intention, function: '%', known_to: y}\n"
	for text, want := range map[string]string{
		withKeys("known_to: y"):                                    "y",
		withKeys("private: false"):                                 "-",
		withKeys("known_to: x", "private: true"):                   "x",
		withKeys("known_to: bob") + "agents: [ann, bob]":           "bob",
		withKeys("known_to: bank") + "agents: [ann, bob, bank]":    "bank",
		small + strings.Replace(intention, "%", "int(x == y)", 1):  "- y",
		small + strings.Replace(intention, "%", "7", 1):            "- y",
		withKeys("known_to: b") + "distribution: {a: [x], b: [y]}": "b",
	} {
		if got := holders(mustLoad(t, text)); got != want {
			t.Errorf("the holders are %q, want %q:\n%s", got, want, text)
		}
	}
	for text, want := range map[string]string{
		withKeys("private: true"):                        `write "known_to: AGENT"`,
		withKeys("private:"):                             "neither true nor false",
		withKeys("private: x"):                           "neither true nor false",
		withKeys("private: no", "known_to: x"):           "remove one",
		withKeys("known_to:"):                            "is empty",
		withKeys("known_to: [x, y]"):                     "must not be a list",
		withKeys("known-to: x"):                          `did you mean "known_to"`,
		withKeys("known_to: Bob") + "agents: [ann, bob]": `did you mean "bob"`,
	} {
		if _, err := loadText(t, text); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), ":10:") {
			t.Errorf("got %v, want line 10 and %q", err, want)
		}
	}
}

func TestLoadPartGivesPrivateTablesToItsParty(t *testing.T) {
	for key, want := range map[string]string{"private: true": "ann", "known_to: ann": "ann", "known_to: y": "y", "private: false": "-"} {
		path := filepath.Join(t.TempDir(), "part.yaml")
		if err := os.WriteFile(path, []byte(withKeys(key)), 0o600); err != nil {
			t.Fatal(err)
		}
		if p, err := LoadPart(path, "ann"); err != nil || holders(p) != want {
			t.Errorf("%s: got %+v and %v, want the holder %s", key, p, err, want)
		}
	}
}

func TestXCSPHolders(t *testing.T) {
	p := mustLoad(t, editFixture(t, "lease.xml"))
	if tenant, landlord := p.Constraints[0].Costs, p.Constraints[1].Costs; !slices.Equal(tenant, []Cost{1, 2, 30, 4, 20, 60}) ||
		!slices.Equal(landlord, []Cost{90, 50, 40, 70, 10, 8}) {
		t.Errorf("the sides are %v and %v", tenant, landlord)
	}
	for want, pairs := range map[string][]string{
		"tenant landlord bank":           nil,
		"tenant landlord -":              {`agent="bank"`, `agent="PUBLIC"`},
		"landlord landlord bank":         {` agent="tenant"`, ""},
		"tenant landlord bank bank bank": {`reference="risk" agent="bank"/>`, `reference="global:allDifferent" agent="bank"><parameters>[rent term 3]</parameters></constraint>`},
	} {
		if got := holders(mustLoad(t, editFixture(t, "lease.xml", pairs...))); got != want {
			t.Errorf("the holders are %q, want %q", got, want)
		}
	}
	checkEdits(t, "lease.xml", []editCase{
		{nil, 0, "52"},
		{[]string{"2 50:", "2 infinity:"}, 0, "68"},
		{[]string{`scope="rent term"`, `scope="rent rent"`}, 0, "68"},
		{[]string{"|60 8:2 3", "", `"6"`, `"5"`, `"infinity"`, `"0"`}, 0, "0"},
		{[]string{"|60 8:2 3", "", `"6"`, `"5"`}, 17, "list every tuple"},
		{[]string{"60 8:", "68:"}, 17, "two costs"},
		{[]string{`"ADCOP"`, `"DCOP"`}, 17, `type="ADCOP"`},
		{[]string{`reference="deal"`, `reference="deal" agent="bank"`}, 21, "remove the constraint's agent"},
		{[]string{`agent="bank"`, `agent="bnak"`}, 22, `did you mean "bank"`},
		{[]string{`agent="bank"`, `agnet="bank"`}, 22, `did you mean "agent"`},
		{[]string{`agent="bank"`, `agent=""`}, 22, "is empty"},
	})
}

func TestEncodeKeepsHoldersOrSaysSo(t *testing.T) {
	p := mustLoad(t, editFixture(t, "lease.xml"))
	p.Agents[2], p.Constant, p.Cap = "PUBLIC", 1, new(Cost(80))
	for format, want := range map[string]string{"yaml": "tenant landlord PUBLIC -", "xcsp": "tenant landlord PUBLIC_ -", "wcsp": "- - -"} {
		if got := holders(convert(t, p, format, t.TempDir())); got != want {
			t.Errorf("%s: the holders are %q, want %q", format, got, want)
		}
		if _, notes := encodeToFile(t, p, format, t.TempDir()); strings.Contains(notes, "private") != (format == "wcsp") || strings.Contains(notes, "owns nothing") {
			t.Errorf("%s: the notes are %q", format, notes)
		}
	}
}

func TestGenerateAsymmetricKeepsTheGraph(t *testing.T) {
	for _, family := range []string{"random", "coloring", "scalefree"} {
		shared := mustGenerate(t, GenerateOptions{Family: family, Seed: 1})
		p := mustGenerate(t, GenerateOptions{Family: family, Seed: 1, Asymmetric: true})
		if err := p.Validate(); err != nil || len(p.Constraints) != 2*len(shared.Constraints) {
			t.Fatalf("%s has %d tables for %d edges: %v", family, len(p.Constraints), len(shared.Constraints), err)
		}
		for i, c := range p.Constraints {
			if edge := shared.Constraints[i/2].Scope; !slices.Equal(c.Scope, edge) || *c.Holder != edge[i%2] || slices.Equal(c.Costs, p.Constraints[i^1].Costs) {
				t.Errorf("%s: table %d is %+v, on the edge %v", family, i, c, edge)
			}
		}
	}
	if _, err := Generate(GenerateOptions{Family: "meetings", Asymmetric: true}); err == nil {
		t.Error("meetings took Asymmetric")
	}
}

func TestSharedCasesKeepTheirHolders(t *testing.T) {
	shared := os.Getenv("PCSYNCBB_SHARED")
	if shared == "" {
		t.Skip("PCSYNCBB_SHARED is not set")
	}
	for file, want := range map[string]string{
		"constraint-agent.xml": "34: orchard press - press",
		"asymmetric.xml":       "128: orchard press press cellar orchard cellar cellar tavern",
	} {
		p := mustLoad(t, readFile(t, filepath.Join(shared, "cases", file)))
		if got := optimum(t, p) + ": " + holders(p); got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}
