import pytest

import dropflow as df


@pytest.fixture(params=df.instruction_sets())
def instruction_set(request):
    df.set_instruction_set(request.param)
    yield request.param
    df.set_instruction_set(df.instruction_sets()[-1])


@pytest.fixture(params=[1, 2, 5])
def threads(request):
    df.set_num_threads(request.param)
    yield request.param
    df.set_num_threads()
