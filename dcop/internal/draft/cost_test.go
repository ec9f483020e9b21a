package draft

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestUnitsMatchExactArithmetic(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		text := fmt.Sprintf("%s%d.%0*de%d", []string{"", "-", "+"}[r.IntN(3)], r.Int64N(1e9)>>r.IntN(30), r.IntN(9), r.IntN(1000), r.IntN(40)-25)
		places := r.IntN(19)
		c, ok := ParseDecimal(text)
		if !ok {
			t.Fatalf("%s was refused", text)
		}
		scaled, _ := new(big.Rat).SetString(text)
		scaled.Mul(scaled, big.NewRat(int64(math.Pow10(places)), 1))
		want, _ := new(big.Int).SetString(scaled.FloatString(0), 10)
		units, exact, fits := c.Units(places)
		if fits != want.IsInt64() || fits && (units != want.Int64() || exact != scaled.IsInt()) {
			t.Fatalf("%s at %d places: got %d, exact %v, fits %v; want %v", text, places, units, exact, fits, want)
		}
	}
}

func TestDigitsThatDoNotFitMakeACostInexact(t *testing.T) {
	zeros := strings.Repeat("0", 30)
	for text, want := range map[string]bool{"1." + zeros: true, "1." + zeros + "1": false} {
		c, _ := ParseDecimal(text)
		if units, exact, _ := c.Units(0); units != 1 || exact != want {
			t.Errorf("%s: got %d, exact %v", text, units, exact)
		}
	}
}

func TestWhatIsNoNumberIsRefused(t *testing.T) {
	for _, text := range []string{"", ".", "-", "-+1", "1e", "e1", "1.2.3", "1,5", " 1", "nan", "1e99999", "٣"} {
		if _, ok := ParseDecimal(text); ok {
			t.Errorf("%q was accepted", text)
		}
	}
	for _, f := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		if _, ok := Computed(f); ok {
			t.Errorf("%v was accepted", f)
		}
	}
}
