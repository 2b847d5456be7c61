"""The judge. It runs nothing, and believes only `verify.checker`.

`*_rules` decide: what passes a case, how a formulation's ruling counts, and what passes a search.
`*_data` are what the rules read and give: answers as given, results as checked, and reviews of
formulations. `wording` puts what was decided into sentences, and decides nothing.
"""
