package dcop

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func rational(t *testing.T, text string) *big.Rat {
	t.Helper()
	r, ok := new(big.Rat).SetString(text)
	if !ok {
		t.Fatalf("%q is not a number", text)
	}
	return r
}

// ringOf returns a problem with one table on each pair of three variables of three values.
func ringOf(limit string, tables [3][9]string) string {
	text := `<instance><presentation name="ring" format="XCSP 2.1"/><domains><domain name="d">0..2</domain></domains><variables>` +
		`<variable name="v0" domain="d"/><variable name="v1" domain="d"/><variable name="v2" domain="d"/></variables><relations>`
	constraints := ""
	for i, costs := range tables {
		var tuples []string
		for at, c := range costs {
			tuples = append(tuples, fmt.Sprintf("%s: %d %d", c, at/3, at%3))
		}
		text += fmt.Sprintf(`<relation name="r%d" arity="2" semantics="soft" defaultCost="0">%s</relation>`, i, strings.Join(tuples, "|"))
		constraints += fmt.Sprintf(`<constraint name="c%d" scope="v%d v%d" reference="r%d"/>`, i, i, (i+1)%3, i)
	}
	if limit != "" {
		limit = ` maximalCost="` + limit + `"`
	}
	return text + "</relations><constraints" + limit + ">" + constraints + "</constraints></instance>"
}

// The plain twin adds up the file's own costs as fractions.
func TestPenaltiesKeepEveryTotalAndTheirOrder(t *testing.T) {
	families := [][]string{
		{"1e17"}, {"1e19", "2e19", "7e19"}, {"1e300", "1e30"}, {"1e300", "1e280", "2.5e100", "1e15"}, {"9223372036854775807"},
		{"99999999999999999999"}, {"1.7976931348623157e308"}, {"18446744073709551616", "1e40"}, {"1e20", "1e21", "1e22"},
		{"100000000000000000003", "100000000000000000000.25", "200000000000000000000"},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 200 {
		family, signed, capped := families[round%len(families)], round/len(families)%3 == 1, round/len(families)%3 == 2
		var tables [3][9]string
		for i := range tables {
			for at := range tables[i] {
				c := fmt.Sprintf("%d.%02d", random.IntN(9), random.IntN(100))
				if at == 0 || random.IntN(2) == 0 {
					c = family[random.IntN(len(family))]
				}
				if signed && random.IntN(2) == 0 {
					c = "-" + c
				}
				tables[i][at] = c
			}
		}
		own := func(a []int) *big.Rat {
			total := new(big.Rat)
			for i := range tables {
				total.Add(total, rational(t, tables[i][3*a[i]+a[(i+1)%3]]))
			}
			return total
		}
		limit := ""
		if capped {
			limit = []string{"12.5", "5000", "3e18", "1.5e20", "100000000000000000007", "1e35", "2e300"}[random.IntN(7)]
		}
		p := mustLoad(t, ringOf(limit, tables))
		problems := []*Problem{p}
		for _, format := range []string{"xcsp", "yaml"} {
			if data, _, err := p.Encode(format); err != nil {
				t.Fatal(err)
			} else if !capped || format == "xcsp" {
				problems = append(problems, mustLoad(t, string(data)))
			}
		}
		all := allAssignments(p)
		slices.SortFunc(all, func(a, b []int) int { return own(a).Cmp(own(b)) })
		for form, q := range problems {
			last := -Forbidden
			for _, a := range all {
				total, feasible := q.Evaluate(a)
				if feasible != (!capped || own(a).Cmp(rational(t, limit)) < 0) {
					t.Fatalf("round %d, form %d: %v is feasible: %t", round, form, a, feasible)
				}
				if !feasible {
					continue
				}
				if got := q.FormatCost(total); q.Rounding > 0 || total < last || rational(t, got).Cmp(own(a)) != 0 {
					t.Fatalf("round %d, form %d: %v costs %s (%d after %d), want %s", round, form, a, got, total, last, own(a).FloatString(2))
				}
				last = total
			}
		}
	}
}

func TestCostsAreTheFilesOwn(t *testing.T) {
	const small = "  e: {type: intention, function: 0.43 + z}\n"
	for text, want := range map[string]string{
		pyIntention("1e17 if x == y else 0.07 * x") + small:                   "0.43",
		pyIntention("1e30 * (x + 1)") + small:                                 "1000000000000000000000000000000.43",
		pyIntention("10 ** 20 + 3 - x") + small:                               "100000000000000000000.43",
		pyIntention("-99999999999999999999 * abs(x - y)") + small:             "-299999999999999999996.57",
		pyIntention("int(1e20) // (x + 1) if x < 2 else 1 << 70") + small:     "50000000000000000000.43",
		pyIntention("-1e19 * x") + small:                                      "-29999999999999999999.57",
		pyIntention("float('inf') if x else 1e20") + small:                    "100000000000000000000.43",
		pyIntention("1000.001 * (x + 1) ** 2 - 999.998 * (x + 1) ** 2"):       "0.003",
		pyIntention("abs(7123.457 * (x + 1) - 7000.183 * (x + 1)) - 6543.21"): "-6419.936",
	} {
		if p := mustLoad(t, text); optimum(t, p) != want || p.Rounding > 0 {
			t.Errorf("got %s with rounding %g, want %s for\n%s", optimum(t, p), p.Rounding, want, text)
		}
	}
	if p := mustLoad(t, pyIntention("10 ** 15 if x else y / 4")); p.Penalties != nil {
		t.Error("costs that fit were replaced")
	}
	if p := mustLoad(t, pyIntention("1e20 if x else (y + 1) / 3")); optimum(t, p) != "0.333333333333" || p.Rounding == 0 {
		t.Errorf("got %s with rounding %g", optimum(t, p), p.Rounding)
	}
}

func TestRescaleKeepsTotals(t *testing.T) {
	text := pyIntention("1e20 * x + 0.5 * (x == 0)")
	p, whole := mustLoad(t, text), mustLoad(t, text+"  e: {type: intention, function: 100.25 * z}\n")
	if err := p.Rescale(2, nil, 1); err == nil {
		t.Error("a huge cost fitted with no penalty")
	}
	if err := p.Rescale(whole.Decimals, whole.Penalties, 3); err != nil || !slices.Equal(p.Constraints[0].Costs, whole.Constraints[0].Costs) {
		t.Errorf("got %v, %v, want %v", p.Constraints[0].Costs, err, whole.Constraints[0].Costs)
	}
	if err := mustLoad(t, pyIntention("1e9 * x")).Rescale(whole.Decimals, whole.Penalties, 3); err == nil {
		t.Error("a cost that outweighs a stand-in was accepted")
	}
	fifth := pyIntention(fmt.Sprintf("%d if x else 0", whole.Penalties[0].StandIn/500))
	for parts, fits := range map[int]bool{2: true, 3: false} {
		if err := mustLoad(t, fifth).Rescale(whole.Decimals, whole.Penalties, parts); (err == nil) != fits {
			t.Errorf("%d parts, each with a fifth of a stand-in: got %v", parts, err)
		}
	}
}
