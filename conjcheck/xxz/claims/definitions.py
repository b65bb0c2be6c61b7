"""The labelled equations that assert nothing, and that no claim transcribes."""

from conjcheck import not_checkable

not_checkable("eqn:NotationBrackets", reason="notation: z̄, [z] and {z}")
not_checkable("eqn:StandardBasis", reason="a definition: the basis of spin sequences")
not_checkable("eqn:TriangularGraph", reason="a picture: the triangular graph")
