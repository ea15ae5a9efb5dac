package script

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/status"
)

func TestScan(t *testing.T) {
	for text, want := range map[string]Facts{
		"":                              {Status: status.Unknown},
		"(a)\n( check-sat)(check-sat)":  {Status: status.Unknown, Checks: 2, FirstCheck: 4},
		"(query p)":                     {Status: status.Unknown, Rules: true, Checks: 1},
		"(assert (query Array))":        {Status: status.Unknown, FirstCheck: 22},
		"; (query p)\n|(Array|\"(query": {Status: status.Unknown, FirstCheck: 27},
		"; blocks: 12\r\n(set-info :status unsat)(f (Array a b) (exists))": {
			Status: status.Unsat, Blocks: 12, Arrays: true, Quantifiers: true, FirstCheck: 62,
		},
	} {
		if got := Scan([]byte(text)); got != want {
			t.Errorf("Scan(%q) = %+v, want %+v", text, got, want)
		}
	}
}

func TestAnswer(t *testing.T) {
	for output, want := range map[string]Verdict{
		"": status.Unknown, "saturated\n": status.Unknown, "unsupported\r\nunsat\r\n": status.Unsat, "unknown\nsat\n": status.Unknown,
		"(error \"x\")\nsat\n": Error, "sat\n(error \"x\")\n": status.Sat,
	} {
		if got, _ := Answer([]byte(output)); got != want {
			t.Errorf("Answer(%q) = %s, want %s", output, got, want)
		}
	}
}
