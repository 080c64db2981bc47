package project

import (
	"context"
	"errors"
	"io"
	"testing"
)

func TestACancelDoesNotWaitForASlowFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	slow := func(io.Writer) error {
		cancel()
		<-t.Context().Done()
		return nil
	}
	if err := abandonable(ctx, slow)(io.Discard); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
