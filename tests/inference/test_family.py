import pickle

import numpy as np
import pytest

import copulab as cl

FAMILIES = {
    "Gumbel": cl.Family(cl.Gumbel),
    "Clayton reflected on 0, 1": cl.Family(cl.Clayton, reflect=[1, 0]),
    "Clayton reflected on 0": cl.Family(cl.Clayton, reflect=0),
    "Student with df = 4": cl.Family(cl.Student, fixed={"df": 4}),
    "Student with corr = [[1.0, 0.0], [0.0, 1.0]]": cl.Family(
        cl.Student, fixed={"corr": np.eye(2)}
    ),
    "IndividuatedT with groups a, a, b": cl.Family(cl.IndividuatedT, groups=["a", "a", "b"]),
}


@pytest.mark.parametrize(("name", "family"), FAMILIES.items())
def test_a_family_is_a_value_with_a_name(name, family):
    assert family.name == name
    assert eval(repr(family), vars(cl)) == family == pickle.loads(pickle.dumps(family))
    assert len({*FAMILIES.values(), cl.Family.of(family)}) == len(FAMILIES)


@pytest.mark.parametrize(
    ("family", "options", "message"),
    [
        (cl.Clayton(2), {}, "give the class"),
        ("Clayton", {}, "must be a copula class"),
        (cl.Clayton, {"fixed": {"df": 4}}, "cannot fix 'df'.*theta"),
        (cl.Student, {"fixed": 4}, "must map names"),
        (cl.Student, {"fixed": {"df": -1}}, "df.*-1"),
        (cl.Clayton, {"fixed": {"theta": -1}}, "theta.*-1"),
        (cl.Gaussian, {"fixed": {"corr": np.eye(2)}}, "2 dimensions, but data has 3"),
        (cl.Clayton, {"reflect": [3]}, "from 0 to 2"),
        (cl.Family(cl.Clayton, reflect=[0]), {"reflect": [1]}, "given twice"),
        (cl.Clayton, {"groups": [0, 0, 1]}, "only to IndividuatedT"),
        (cl.Student, {"groups": [0, 0, 1]}, "only to IndividuatedT"),
        (cl.IndividuatedT, {"groups": [0, 1]}, "3 labels"),
        (cl.IndividuatedT, {"groups": [[0, 1], [2]]}, "one label a column"),
        (cl.FGM, {}, "2 dimensions, but data has 3"),
        (cl.Mixture, {}, "copulas of Mixture cannot be estimated"),
    ],
)
def test_a_bad_family_is_explained(family, options, message):
    with pytest.raises(ValueError, match=message):
        cl.fit(family, cl.Clayton(1, dim=3).sample(30, rng=1), **options)
