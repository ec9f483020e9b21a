package units

import "testing"

func TestAmountsAreWrittenAsPeopleSayThem(t *testing.T) {
	for got, want := range map[string]string{
		Bytes(12): "12 B", Bytes(4 << 30): "4 GiB", Bytes(1536 << 10): "1.5 MiB", Bytes(1e30): "9e+11 EiB",
		Seconds(0.01): "0.1 s", Seconds(95): "95 s", Seconds(9000): "2.5 hours", Seconds(1e9): "32 years",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSizesAreRead(t *testing.T) {
	for text, want := range map[string]int64{"4GiB": 4 << 30, "1.5 g": 3 << 29, "2GB": 2e9, "3000000": 3e6, "4": 0, "-1G": 0, "1e9": 0, "9999T": 0, "": 0} {
		got, err := ParseBytes(text)
		if got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
		if back, _ := ParseBytes(ExactBytes(got)); back != got {
			t.Errorf("%d came back as %d", got, back)
		}
	}
}
