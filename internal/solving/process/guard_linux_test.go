package process

import (
	"os/exec"
	"strings"
	"testing"
)

// This program may be killed after it has started a child, and before it has told the guard.
func TestAGuardThatWasNotToldFindsTheChildByItsMark(t *testing.T) {
	lifeline, mark, dismiss := startGuard()
	defer dismiss()
	child := exec.Command("sleep", "30")
	child.Env = []string{mark}
	if err := child.Start(); err != nil {
		t.Fatal(err)
	}
	lifeline.Close()
	if err := child.Wait(); err == nil || !strings.Contains(err.Error(), "killed") {
		t.Errorf("the child ended with %v", err)
	}
}
