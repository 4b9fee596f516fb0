"""Steps along many cycles at once, each in a row. With short cycles NumPy's own would spend its time starting rows."""

from typing import Any

import numpy as np


def running(operation: np.ufunc, values: Any) -> Any:
    """`operation.accumulate` along each row, with the same result to the last bit."""
    count, length = values.shape
    if count < 200 or count < length:
        return operation.accumulate(values, axis=1)
    result = np.array(values, order="F")
    for column in range(1, length):
        operation(result[:, column - 1], result[:, column], out=result[:, column])
    return result


def total(values: Any) -> Any:
    """Added in order, so that a cycle's sum does not depend on the others in its batch."""
    return running(np.add, values)[:, -1]


def repeated(values: Any, times: int) -> Any:
    return np.concatenate([values.T] * times).T
