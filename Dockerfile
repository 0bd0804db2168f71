FROM python:3.11-slim AS build
WORKDIR /source
RUN python -m venv /opt/fmea
COPY requirements.txt ./
RUN /opt/fmea/bin/pip install --no-cache-dir -r requirements.txt
COPY . ./
RUN /opt/fmea/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home fmea && install -d -o fmea -m 700 /data
COPY --from=build /opt/fmea /opt/fmea
ENV PATH=/opt/fmea/bin:$PATH FMEA_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
EXPOSE 8000
CMD ["team-fmea", "serve", "--host", "0.0.0.0", "--port", "8000"]
