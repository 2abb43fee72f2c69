"""The search for ranked goals, in rounds that give each goal a turn.

A turn is an ordinary run from the best schedule so far. Its cost is one goal plus the earlier ones, which
weigh so much that the search does not trade them away. The first round is short, so that a schedule which is
good in every goal is out early, and each round is three times as long as the last.

- `rounds` divides the time.
- `weighting` makes the model of a turn.
- `standing` keeps the best schedule, as the ranking has it.
"""
