package memory

import (
	"strings"
	"testing"
)

func TestReservationsAddUpUntilTheyAreReleased(t *testing.T) {
	most := Limit() / 5 * 3
	release, err := Reserve(most)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Reserve(most); err == nil || !strings.Contains(err.Error(), "needs about") || Available() >= most {
		t.Errorf("got %v, with %d of %d bytes available", err, Available(), Limit())
	}
	if release(); Available() < most {
		t.Errorf("only %d of %d bytes came back", Available(), Limit())
	}
}
