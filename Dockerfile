FROM python:3.13-slim-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev
# durable-rules is compiled here, and calls a function that Python 3.13 has removed.
ENV CPPFLAGS=-DPyEval_CallObject=PyObject_CallObject PIP_NO_CACHE_DIR=1
RUN python -m venv /opt/gearproof
WORKDIR /source
COPY requirements.lock .
RUN /opt/gearproof/bin/pip install -r requirements.lock
COPY . .
RUN /opt/gearproof/bin/pip install --no-deps .

FROM python:3.13-slim-bookworm
# The font is for Chinese, Japanese and Korean text in PDF reports.
RUN apt-get update && apt-get install -y --no-install-recommends fonts-noto-cjk && rm -rf /var/lib/apt/lists/*
RUN useradd --uid 10001 --user-group --create-home gearproof && install -d -o gearproof -g gearproof -m 700 /data
COPY --from=build /opt/gearproof /opt/gearproof
ENV PATH=/opt/gearproof/bin:$PATH GEARPROOF_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /data
EXPOSE 8000
# By itself the image runs everything in one container, on SQLite. docker-compose.yml runs the parts apart.
CMD ["gearproof", "serve", "--host", "0.0.0.0", "--port", "8000"]
