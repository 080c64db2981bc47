// Package previews lets a caller that only shows a percentage spare the solver its previews,
// each of which carries a map to every vertex of both models.
package previews

import "context"

type key struct{}

// Without returns a context under which the progress of a match has no previews.
func Without(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, true) }

// Wanted is true unless the context comes from Without.
func Wanted(ctx context.Context) bool { return ctx.Value(key{}) == nil }
