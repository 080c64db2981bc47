package lazy

import (
	"context"
	"errors"
	"sync"
	"testing"
)

func TestLazyComputesOnceAndForgetsFailures(t *testing.T) {
	var cell Value[int]
	if _, err := cell.Get(t.Context(), func() (int, error) { return 1, context.Canceled }); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want the computation's error", err)
	}
	calls := 0
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if value, err := cell.Get(t.Context(), func() (int, error) { calls++; return 7, nil }); value != 7 || err != nil {
				t.Errorf("got %d, %v", value, err)
			}
		})
	}
	group.Wait()
	if calls != 1 {
		t.Errorf("computed %d times", calls)
	}
}

func TestACancelledCallerDoesNotWaitForAnother(t *testing.T) {
	var cell Value[int]
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := cell.Get(t.Context(), func() (int, error) {
		return cell.Get(ctx, func() (int, error) { return 0, nil })
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
